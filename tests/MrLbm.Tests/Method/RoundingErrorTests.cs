using MrLbm.Schemes;

namespace MrLbm.Tests.Method;

/// <summary>Flows that single precision cannot follow get a warning, and like ones that it can get none.</summary>
public sealed class RoundingErrorTests
{
    private static readonly Axis Ring = new(0, 1, Face.Periodic);

    [Theory]
    [InlineData(1e-6, true)]
    [InlineData(1e-3, false)]
    public void AForceOnAStreamIsFollowedOrTheRunWarns(double force, bool isLost)
    {
        using var simulation = Simulation.Start(
            new NavierStokesD2Q9 { Lambda = 10, Gx = force }, new(Uniform(3), Ring, Ring), _ => new(1, 1, 0));
        simulation.Step(isLost ? 200_000 : 2000);
        AssertRightOrWarned(1 + force * simulation.Time, simulation.Total().Qx, simulation, isLost);
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(3000, false)]
    public void SoIsTheHeatThroughARodFarFromWhereItStarted(double start, bool isLost)
    {
        var rod = new Axis(0, 1, Face.Wall.With("u", 3001), Face.Wall.With("u", 3000));
        using var simulation = Simulation.Start(new HeatD1Q3 { Kappa = 0.002 }, new(Uniform(5), rod), _ => new(start));
        simulation.Step(40_000);
        AssertRightOrWarned(0.002, simulation.FluxThrough(DomainFace.XMin).U, simulation, isLost);
    }

    [Theory]
    [InlineData(1e-8, true)]
    [InlineData(0.1, false)]
    public void AndAStateThatIsWashedOut(double inflow, bool isLost)
    {
        var pipe = new Axis(0, 1, Face.Fixed.With("u", inflow), Face.Outflow);
        using var simulation = Simulation.Start(new AdvectionD1Q2 { C = 0.5 }, new(Uniform(6), pipe), _ => new(1));
        simulation.Step(640);
        AssertRightOrWarned(inflow, simulation.Total().U, simulation, isLost);
    }

    [Fact]
    public void StillWaterUnderGravityIsSteady()
    {
        var box = new Axis(0, 1, Face.Wall);
        using var simulation = Simulation.Start(
            new NavierStokesD2Q9 { Lambda = 10, Nu = 0.05, Gy = -1 },
            new(Uniform(5), box, box),
            point => new(1 - 0.03 * (point.Y - 0.5), 0, 0));
        simulation.Run(1000, [new SteadyState(1e-5)]);

        Assert.InRange(simulation.Steps, 64, 200);
        Assert.Empty(simulation.Warnings);
    }

    private static MeshOptions Uniform(int level) => new(level, level) { Precision = Precision.Single };

    private static void AssertRightOrWarned(double exact, double found, Simulation simulation, bool isLost)
    {
        Assert.Equal(isLost, Math.Abs(found / exact - 1) > 1e-3);
        Assert.Equal(isLost ? ["mesh.precision"] : [], simulation.Warnings.Select(warning => warning.Key));
    }
}
