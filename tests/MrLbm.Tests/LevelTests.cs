using MrLbm.Schemes;

namespace MrLbm.Tests;

/// <summary>What is read across levels: details, and the distance between two lattices.</summary>
public sealed class LevelTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void TheDetailsOfAPeriodicWaveFallAtTheOrderOfThePrediction(int stencil)
    {
        using var simulation = Start(new(2, 7) { Stencil = stencil }, p => Math.Sin(2 * Math.PI * (p.X + p.Y)));

        var largest = Smoothness.LargestDetails(simulation);

        Assert.Equal([3, 4, 5, 6, 7], largest.Keys);
        Assert.Equal(2 * stencil + 1, Math.Log2(largest[6][0] / largest[7][0]), 0.05);
    }

    [Fact]
    public void AFinerLevelIsAveragedOntoTheCoarserOne()
    {
        using var fine = Start(new(4, 4), p => p.X + 2 * p.Y);
        using var coarse = Start(new(3, 3), p => p.X + 2 * p.Y + (p.Y < 0.5 ? 3 : 0));

        Assert.Equal(2 * 0.5 * 3, Errors.BetweenLevels(fine, coarse)[0], 1e-13);
        Assert.Throws<ArgumentException>(() => Errors.BetweenLevels(coarse, fine));
    }

    private static Simulation Start(MeshOptions mesh, Func<Point, double> initial) => new(
        new AdvectionD2Q4(),
        new Setup(mesh, new Axis(0, 2, Face.Periodic), new Axis(0, 1, Face.Periodic)) { Threads = 1 },
        (points, conserved) =>
        {
            for (var index = 0; index < points.Count; index++)
                conserved[index] = initial(points[index]);
        });
}
