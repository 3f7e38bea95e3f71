using MrLbm.Schemes;

namespace MrLbm.Tests.Boundaries;

/// <summary>A face refines where its rule or its values call for it, and nowhere else.</summary>
public sealed class FaceRefinementTests
{
    private static readonly NavierStokesD2Q9 Fluid = new() { Lambda = 10, Nu = 0.01 };
    private static readonly Face Stream = Face.Fixed.With("rho", 1).With("qx", 1).With("qy", 0);

    [Theory]
    [InlineData(Adapt.EveryStep)]
    [InlineData(Adapt.Auto)]
    public void AFarFieldNeedsNoFineCell(Adapt adapt)
    {
        var setup = new Setup(
            new(2, 9) { Adapt = adapt }, new(0, 1, Stream, Face.Pressure.With("rho", 1)), new(0, 1, Face.Slip));
        using var flow = Simulation.Start(Fluid, setup, _ => new(1, 1, 0));
        flow.Step(30);
        Assert.Equal(30 * 16, flow.LeafUpdates);
        Assert.Equal(1, flow.StateAt(new(0.001, 0.999)).Qx, 1e-13);
    }

    [Theory]
    [InlineData(Adapt.EveryStep)]
    [InlineData(Adapt.Auto)]
    public void ALidRefinesFromTheFirstStepAndTheBoxKeepsItsMass(Adapt adapt)
    {
        var setup = new Setup(
            new(2, 9) { Adapt = adapt }, new(0, 1, Face.Wall), new(0, 1, Face.Wall, Face.Wall.With("qx", 1)));
        using var flow = Simulation.Start(Fluid, setup, _ => new(1, 0, 0));
        flow.Step();
        var leaves = flow.ReadLeaves().Cells.ToArray();
        Assert.Equal(512, leaves.Count(leaf => leaf is { Level: 9, Y: 511 }));
        Assert.All(leaves.Where(leaf => leaf.Y == 0), leaf => Assert.InRange(leaf.Level, 2, 4));

        flow.Step(300);
        Assert.Equal(0, flow.UniformSteps);
        Assert.Equal(1, flow.Total().Rho, 1e-13);
    }

    [Fact]
    public void AWallThatGathersSpeedRefinesBeforeOneStepReachesTheThreshold()
    {
        var piston = Face.Wall.With("q", (_, time) => 0.1 * time * time);
        using var gas = Simulation.Start(
            new EulerD1Q2 { Lambda = 3 }, new(new(2, 12), new(0, 1, piston, Face.Wall)), _ => new(1, 0, 2.5));
        gas.Step(1500);
        Assert.InRange(0.1 * 2 * gas.Time * gas.Dt, 0, gas.Setup.Mesh.Epsilon / 10);
        Assert.Contains(gas.ReadLeaves().Cells.ToArray(), leaf => leaf is { Level: 12, X: 0 });
        Assert.InRange(gas.LeafCount, 0, 100);
    }

    [Theory]
    [InlineData(Adapt.EveryStep)]
    [InlineData(Adapt.Auto)]
    public void AWallThatActsWeaklyForLongGetsFinerCells(Adapt adapt)
    {
        // The defect stays below the threshold of the finest level. A coarse leaf would be dragged along whole,
        // and err by more than the flow itself.
        var reference = After(new(7, 7));
        var atRest = Array.ConvertAll(reference, values => Array.ConvertAll(values, _ => values[^1]));
        var distance = Outcome.MeanDistance(reference, After(new(2, 7) { Adapt = adapt }));
        Assert.InRange(distance, 0, Outcome.MeanDistance(reference, atRest));

        static double[][] After(MeshOptions mesh) => Simulation.Start(
            new NavierStokesD2Q9 { Lambda = 1, Nu = 2e-4 },
            new(mesh, new(0, 0.25, Face.Periodic), new(0, 2, Face.Wall.With("qx", 5e-4), Face.Wall))
            {
                MayLeaveTree = false,
            },
            _ => new(1, 0, 0)).FinestAfter(4000);
    }

    [Fact]
    public void APatternJustBelowTheThresholdIsStillLetIn()
    {
        const double Height = 0.9e-4;
        var face = Face.Fixed.With("u", point => Height * Math.Sin(8 * Math.PI * point.Y));
        Outcome.AssertClose(After(new(8, 8)), After(new(2, 8) { Epsilon = 1e-4 }), Height / 3);

        double[][] After(MeshOptions mesh) => Simulation.Start(
            new AdvectionD2Q4 { Cx = 0.4, Cy = 0, S = 1.5 },
            new(mesh, new(0, 1, face, Face.Outflow), new(0, 1, Face.Periodic)),
            _ => new(0)).FinestAfter(200);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(64)]
    public void ASlopeThatNoNeighbourShowsIsStillLetIn(int cellsInTooth)
    {
        var saw = Face.Fixed.With("u", point => 256 * point.Y / cellsInTooth % 1 - 0.5);
        Outcome.AssertClose(After(new(8, 8)), After(new(2, 8)), 1e-3);

        double[][] After(MeshOptions mesh) => Simulation.Start(
            new AdvectionD2Q4 { Cx = 0.4, Cy = 0, S = 1.5 },
            new(mesh, new(0, 1, saw, Face.Outflow), new(0, 1, Face.Periodic)),
            _ => new(0)).FinestAfter(20);
    }

    [Theory]
    [InlineData(Adapt.EveryStep, false)]
    [InlineData(Adapt.Auto, false)]
    [InlineData(Adapt.EveryStep, true)]
    public void AValueWhoseMeanIsZeroOnEachCoarseCellIsStillLetIn(Adapt adapt, bool byOwnRule)
    {
        var face = (byOwnRule ? Face.Custom((in incoming) => incoming.Equilibrium[incoming.Population]) : Face.Fixed)
            .With("u", point => Math.Sin(64 * Math.PI * point.Y));
        Outcome.AssertClose(After(new(8, 8)), After(new(2, 8) { Adapt = adapt }), 1e-3);

        double[][] After(MeshOptions mesh) => Simulation.Start(
            new AdvectionD2Q4 { Cx = 0.4, Cy = 0, S = 1.5 },
            new(mesh, new(0, 1, face, Face.Outflow), new(0, 1, Face.Periodic)),
            _ => new(0)).FinestAfter(20);
    }
}
