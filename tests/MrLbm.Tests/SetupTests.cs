using MrLbm.Schemes;
using MrLbm.Tests.Dense;

namespace MrLbm.Tests;

public sealed class SetupTests
{
    private static readonly Axis Open = new(0, 1, Face.Outflow);

    [Fact]
    public void AllMistakesAreReportedAtOnce()
    {
        var mesh = new MeshOptions(2, 5) { Epsilon = -1, Stencil = 4, Regularity = double.NaN };
        var setup = new Setup(
            mesh,
            new(0, 1.1, Face.Periodic, Face.Wall.With("speed", 1)),
            new(1, 0, Face.Fixed.With("rho", 1), Face.Pressure))
        {
            Threads = 0,
        };
        var problems = Assert.Throws<SetupException>(
            () => Simulation.Start(new EulerD2Q4 { S = 2.5 }, setup, _ => default)).Problems;
        Assert.Equal(
            ["mesh.epsilon", "mesh.regularity", "mesh.stencil", "domain.x", "domain.y", "parameters.s", "threads",
                "boundary.x_min", "boundary.x_max.speed", "boundary.y_min", "boundary.y_max"],
            problems.Select(problem => problem.Key));
        Assert.Contains("The nearest that is: [0, 1]", problems[3].Message, StringComparison.Ordinal);
        Assert.Contains("Add qx, qy, E", problems[9].Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(-1, 3, "mesh.min_level")]
    [InlineData(4, 3, "mesh.max_level")]
    [InlineData(2, 31, "mesh.max_level")]
    [InlineData(2, 19, "mesh.max_level")]
    public void LevelsHaveLimits(int min, int max, string key) =>
        Assert.Equal(key, Assert.Single(new Setup(new(min, max), Open, Open).Check(new EulerD2Q4())).Key);

    [Fact]
    public void TheAxesMustFitTheScheme()
    {
        Assert.Equal("domain.y", Assert.Single(new Setup(new(2, 4), Open).Check(new EulerD2Q4())).Key);
        Assert.Equal("domain.y", Assert.Single(new Setup(new(2, 4), Open, Open).Check(new BurgersD1Q2())).Key);
    }

    [Fact]
    public void AWallNeedsTheOppositeOfEachVelocity()
    {
        var scheme = FreeScheme<SetupTests>.Create(1, [[0, 0, 0], [2, 0, 0]]);
        var problem = Assert.Single(new Setup(new(2, 4), new(0, 1, Face.Wall, Face.Outflow)).Check(scheme));
        Assert.Contains("lacks the reflection of (2)", problem.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1, double.NaN, "initial.rho")]
    [InlineData(4, double.PositiveInfinity, "initial.rho")]
    [InlineData(1, 0, "initial")]
    public void AnInitialStateThatIsNotFiniteIsPlaced(int minLevel, double density, string key)
    {
        var error = Assert.Throws<SetupException>(() => Simulation.Start(
            new EulerD2Q4(),
            new(new(minLevel, 4), Open, Open),
            p => new(p is { X: > 0.5, Y: > 0.75 } ? density : 1, 0, 0, 1)));
        Assert.Equal(key, Assert.Single(error.Problems).Key);
        Assert.Contains("x = 0.53125, y = 0.78125", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AnObstacleMustHoldACell()
    {
        var setup = new Setup(new(2, 4), Open, Open)
        {
            Obstacles = [new("dust", point => double.Hypot(point.X, point.Y) - 0.01)],
        };
        var error = Assert.Throws<SetupException>(
            () => Simulation.Start(new NavierStokesD2Q9(), setup, _ => new(1, 0, 0)));
        Assert.Equal("obstacle.dust", Assert.Single(error.Problems).Key);
    }
}
