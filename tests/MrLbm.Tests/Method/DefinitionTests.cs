using MrLbm.Tests.Dense;

namespace MrLbm.Tests.Method;

/// <summary>Holds the runtime against the dense definition of the method, on random cases.</summary>
public sealed class DefinitionTests
{
    [Fact]
    public void EachStepHasTheMeshAndTheValuesOfTheDefinition() =>
        RandomCase.Check(60, seed => AssertFollowsDefinition(new RandomCase(seed, cells: 4000), steps: 6));

    [Fact]
    public void SoDoesAMeshOfManyTilesAndSlabs() =>
        RandomCase.Check(6, seed => AssertFollowsDefinition(new RandomCase(seed, cells: 150_000), steps: 2));

    [Fact]
    public void AUniformMeshFollowsTheDefinitionWithManyStepsInOnePass() => RandomCase.Check(40, seed =>
    {
        var problem = new RandomCase(seed, cells: seed % 8 == 0 ? 60_000 : 3000);
        problem.Setup = problem.Setup with { Mesh = problem.Setup.Mesh.ToUniform(), Threads = 3 };
        var dense = problem.StartDense();
        for (var step = 0; step < 17; step++)
            dense.Step();
        Outcome.AssertClose(
            dense.Populations.Select(f => f.Values), problem.Start<DefinitionTests>().FinestAfter(17), 1e-13);
    });

    [Fact]
    public void ThresholdZeroGivesTheUniformRun() => RandomCase.Check(20, seed =>
    {
        var problem = new RandomCase(seed, cells: 600);
        var steps = seed % 4 == 0 ? Stepping.Uniform.SlidingStorage.Slack + 10 : 20;
        problem.Setup = problem.Setup with { Mesh = problem.Setup.Mesh with { Epsilon = 0 } };
        var adaptive = problem.Start<DefinitionTests>().FinestAfter(steps);
        problem.Setup = problem.Setup with { Mesh = problem.Setup.Mesh.ToUniform() };
        Outcome.AssertClose(problem.Start<DefinitionTests>().FinestAfter(steps), adaptive, 0);
    });

    [Fact]
    public void PeriodicTotalsAreKept() => RandomCase.Check(25, seed =>
    {
        var problem = new RandomCase(seed);
        problem.Setup = problem.Setup with
        {
            X = Wrap(problem.Setup.X)!,
            Y = Wrap(problem.Setup.Y),
            Z = Wrap(problem.Setup.Z),
        };
        using var simulation = problem.Start<DefinitionTests>();
        var before = simulation.Totals().Sum();
        simulation.Step(60);
        Assert.Equal(1, simulation.Totals().Sum() / before, 1e-12);

        static Axis? Wrap(Axis? axis) => axis is null ? null : new(axis.Min, axis.Max, Face.Periodic);
    });

    [Fact]
    public void AnyNumberOfThreadsGivesTheSameBits() => RandomCase.Check(8, seed =>
    {
        var problem = new RandomCase(seed, cells: 150_000);
        var mesh = problem.Setup.Mesh;
        problem.Setup = problem.Setup with { Mesh = mesh with { Epsilon = mesh.Epsilon / 1000 } };
        var alone = problem.Start<DefinitionTests>().FinestAfter(5);
        problem.Setup = problem.Setup with { Threads = 2 + seed % 4 };
        Outcome.AssertClose(alone, problem.Start<DefinitionTests>().FinestAfter(5), 0);
    });

    [Fact]
    public void EveryVectorWidthGivesTheSameResult() => RandomCase.Check(20, seed =>
    {
        var problem = new RandomCase(seed);
        var widest = problem.Start<DefinitionTests>().FinestAfter(6);
        foreach (var bits in Outcome.VectorWidths)
        {
            problem.Setup = problem.Setup with { VectorBits = bits };
            Outcome.AssertClose(widest, problem.Start<DefinitionTests>().FinestAfter(6), 1e-13);
        }
    });

    [Fact]
    public void ASavedStateGoesOnWithTheSameBits() => RandomCase.Check(30, seed =>
    {
        var problem = new RandomCase(seed);
        if (seed % 4 == 0)
            problem.Setup = problem.Setup with { Mesh = problem.Setup.Mesh.ToUniform() };
        using var original = problem.Start<DefinitionTests>();
        original.Step(seed % 5);
        using var resumed = original.SaveAndRestore();
        original.Step(9);
        resumed.Step(9);
        Assert.Equal((original.Steps, original.LeafUpdates), (resumed.Steps, resumed.LeafUpdates));
        Outcome.AssertClose(original.Finest(), resumed.Finest(), 0);
    });

    [Fact]
    public void ASampleAtACentreIsTheReconstruction() => RandomCase.Check(15, seed =>
    {
        using var simulation = new RandomCase(seed, cells: 1500).Start<DefinitionTests>();
        simulation.Step(3);
        foreach (var line in simulation.ReadFinest())
        {
            var cell = line.Count / 2;
            var isInner = Enumerable.Range(0, simulation.Setup.Axes.Count).All(axis =>
                Math.Abs(line.Centres[cell][axis] - simulation.Setup.Axes[axis].Max) > simulation.Setup.Mesh.Dx);
            if (isInner)
                Assert.Equal(line.Moment(1)[cell], simulation.Sample(line.Centres[cell])[1], 1e-13);
        }
    });

    private static void AssertFollowsDefinition(RandomCase problem, int steps)
    {
        var dense = problem.StartDense();
        using var simulation = problem.Start<DefinitionTests>();
        Outcome.AssertClose(dense.Populations.Select(f => f.Values), simulation.Finest(), 0);
        for (var step = 0; step < steps; step++)
        {
            dense.Step();
            simulation.Step();
            simulation.AssertEquals(dense);
        }
    }
}
