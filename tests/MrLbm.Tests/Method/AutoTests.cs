using MrLbm.Schemes;
using MrLbm.Tests.Dense;

namespace MrLbm.Tests.Method;

/// <summary>
/// <see cref="Adapt.Auto"/> on a tree: whole tiles, several steps on a mesh, stream and collision in one.
/// </summary>
public sealed class AutoTests
{
    [Fact]
    public void StepsOnItsMeshesAreThoseOfTheDefinition() => RandomCase.Check(40, seed =>
    {
        var problem = OnTree(seed, cells: 3000);
        var dense = problem.StartDense();
        using var watched = problem.Start<AutoTests>();
        dense.Populations = [.. watched.FinestOfLeaves().Select(values => new Field(problem.Size, values))];
        for (var step = 0; step < 8; step++)
        {
            watched.Step();
            dense.StepOn(watched.ReadLeaves().Cells.ToArray());
        }

        Outcome.AssertClose(dense.Populations.Select(f => f.Values), problem.Start<AutoTests>().FinestAfter(8), 1e-13);
    });

    [Fact]
    public void ReadingThreadsAndASavedStateChangeNoBit() => RandomCase.Check(16, seed =>
    {
        var problem = OnTree(seed, cells: seed % 4 == 0 ? 100_000 : 6000);
        using var plain = problem.Start<AutoTests>();
        plain.Step(30);

        problem.Setup = problem.Setup with { Threads = 2 + seed % 3 };
        var (simulation, random) = (problem.Start<AutoTests>(), new Random(seed));
        while (simulation.Steps < 30)
        {
            using var saved = simulation;
            saved.Step(Math.Min(random.Next(5), 30 - saved.Steps));
            saved.Totals();
            saved.Step(Math.Min(random.Next(5), 30 - saved.Steps));
            simulation = saved.SaveAndRestore();
        }

        Assert.Equal(plain.LeafUpdates, simulation.LeafUpdates);
        Outcome.AssertClose(plain.Finest(), simulation.FinestAfter(0), 0);
    });

    [Fact]
    public void EveryVectorWidthGivesTheSameResult() => RandomCase.Check(15, seed =>
    {
        var problem = OnTree(seed, cells: 4000);
        var widest = problem.Start<AutoTests>().FinestAfter(9);
        foreach (var bits in Outcome.VectorWidths)
        {
            problem.Setup = problem.Setup with { VectorBits = bits };
            Outcome.AssertClose(widest, problem.Start<AutoTests>().FinestAfter(9), 1e-13);
        }
    });

    [Fact]
    public void AVelocityMayCrossAWholeVector()
    {
        var tree = new MeshOptions(4, 6) { Epsilon = 0, Adapt = Adapt.Auto };
        foreach (var bits in Outcome.VectorWidths)
            Outcome.AssertClose(After(tree.ToUniform(), bits), After(tree, bits), 1e-13);

        static double[][] After(MeshOptions mesh, int bits) => Simulation.Start(
            new Leaper(),
            new(mesh, new(0, 1, Face.Periodic), new(0, 1, Face.Periodic)) { MayLeaveTree = false, VectorBits = bits },
            point => new(point.X < 0.4 ? 1 : 0)).FinestAfter(9);
    }

    [Fact]
    public void AStateSavedInOneWayGoesOnInTheOther() => RandomCase.Check(15, seed =>
    {
        var problem = OnTree(seed, cells: 3000);
        foreach (var (before, after) in new[] { (Adapt.Auto, Adapt.EveryStep), (Adapt.EveryStep, Adapt.Auto) })
        {
            problem.Setup = problem.Setup with { Mesh = problem.Setup.Mesh with { Adapt = before } };
            using var original = problem.Start<AutoTests>();
            original.Step(3);
            using var resumed = original.SaveAndRestore(
                problem.Setup with { Mesh = problem.Setup.Mesh with { Adapt = after } });
            var dense = problem.StartDense();
            dense.Populations = [.. original.Finest().Select(values => new Field(problem.Size, values))];
            for (var step = 0; step < 3; step++)
            {
                resumed.Step();
                dense.StepOn(resumed.ReadLeaves().Cells.ToArray());
            }

            Outcome.AssertClose(dense.Populations.Select(f => f.Values), resumed.Finest(), 1e-13);
        }
    });

    [Theory]
    [InlineData(0.95)]
    [InlineData(-0.5)]
    [InlineData(0.05)]
    public void NoFrontOutrunsTheMesh(double speed)
    {
        AssertErrsNoMoreThanEveryStep(maxLevel: 12, After);

        double[][] After(MeshOptions mesh) => Simulation.Start(
            new AdvectionD1Q2 { C = speed, S = 1.8 },
            new(mesh, new(0, 1, Face.Periodic)) { MayLeaveTree = false },
            point => new(Math.Abs(point.X - 0.3) < 0.1 ? 1 : 0)).FinestAfter(1500);
    }

    [Fact]
    public void NorDoesOneThatAFaceStartsLate()
    {
        AssertErrsNoMoreThanEveryStep(maxLevel: 11, After);

        static double[][] After(MeshOptions mesh) => Simulation.Start(
            new AdvectionD1Q2 { C = 0.9, S = 1.6 },
            new(mesh, new(0, 1, Face.Fixed.With("u", (_, time) => time < 0.21 ? 0 : 1), Face.Outflow))
            {
                MayLeaveTree = false,
            },
            _ => new(0)).FinestAfter(800);
    }

    [Fact]
    public void NorOneFromAFaceThatIsFineAlready()
    {
        AssertErrsNoMoreThanEveryStep(maxLevel: 9, After);

        // The slow ramp keeps the first cell on the finest level, and little else.
        static double[][] After(MeshOptions mesh) => Simulation.Start(
            new AdvectionD2Q4 { Cx = 0.45, Cy = 0, S = 1.5 },
            new(
                mesh with { Epsilon = 1e-3 },
                new(0, 1, Face.Fixed.With("u", (_, time) => 0.1 * time + (time < 0.33 ? 0 : 1)), Face.Outflow),
                new(0, 0.25, Face.Periodic))
            {
                MayLeaveTree = false,
            },
            _ => new(0)).FinestAfter(240);
    }

    [Fact]
    public void NorAPlaneOneAcrossTheThinSideOfTheTiles()
    {
        AssertErrsNoMoreThanEveryStep(maxLevel: 7, After);

        static double[][] After(MeshOptions mesh) => Simulation.Start(
            new AdvectionD3Q6 { Cx = 0, Cy = 0, Cz = 0.3, S = 1.9 },
            new(
                mesh with { Epsilon = 1e-3 },
                new(0, 0.25, Face.Periodic),
                new(0, 0.25, Face.Periodic),
                new(0, 1, Face.Periodic))
            {
                MayLeaveTree = false,
            },
            point => new(point.Z is > 0.2 and < 0.7 ? 1 : 0)).FinestAfter(60);
    }

    private static void AssertErrsNoMoreThanEveryStep(int maxLevel, Func<MeshOptions, double[][]> after)
    {
        var mesh = new MeshOptions(2, maxLevel);
        var reference = after(mesh.ToUniform());
        var everyStep = Outcome.MeanDistance(reference, after(mesh));
        Assert.InRange(Outcome.MeanDistance(reference, after(mesh with { Adapt = Adapt.Auto })), 0, everyStep);
    }

    private static RandomCase OnTree(int seed, int cells)
    {
        var problem = seed % 2 == 0 ? new RandomCase(seed, cells) : RandomCase.WithFaces(seed, cells);
        problem.Setup =
            problem.Setup with { Mesh = problem.Setup.Mesh with { Adapt = Adapt.Auto }, MayLeaveTree = false };
        return problem;
    }
}
