using MrLbm.Hardware;
using MrLbm.Schemes;
using MrLbm.Tests.Boundaries;
using MrLbm.Tests.Dense;
using MrLbm.Tests.Sharing;

namespace MrLbm.Tests.Method;

/// <summary>Single precision against double.</summary>
public sealed class PrecisionTests
{
    private static readonly Axis Ring = new(0, 1, Face.Periodic);

    [Fact]
    public void ATreeOfAnyShapeGivesTheResultOfDoublesWithAnyVectors() => RandomCase.Check(12, seed =>
    {
        var problem = seed % 2 == 0 ? new RandomCase(seed) : RandomCase.WithFaces(seed, 3000);
        var mesh = problem.Setup.Mesh with { Adapt = seed % 3 == 0 ? Adapt.EveryStep : Adapt.Auto };
        var setup = problem.Setup = problem.Setup with { Mesh = mesh, MayLeaveTree = false };
        var expected = problem.Start<PrecisionTests>().FinestAfter(7);
        var results = Outcome.VectorWidths.Select(bits =>
        {
            problem.Setup = InSingle(setup) with { VectorBits = bits };
            return problem.Start<PrecisionTests>().FinestAfter(7);
        }).ToList();

        Outcome.AssertClose(expected, results[0], 2e-6);
        Assert.All(results, result => Outcome.AssertClose(results[0], result, 0));
    });

    [Fact]
    public void SoDoesAUniformMesh() => RandomCase.Check(12, seed =>
    {
        var flow = new RandomFlow(seed, 3000);
        var (setup, expected) = (flow.Setup, flow.Start<PrecisionTests>().FinestAfter(9));
        foreach (var bits in Outcome.VectorWidths)
        {
            flow.Setup = InSingle(setup) with { VectorBits = bits };
            Outcome.AssertClose(expected, flow.Start<PrecisionTests>().FinestAfter(9), 2e-6);
        }
    });

    [Fact]
    public void FacesAndSurfacesOfEveryKindGiveTheSameFlowsAndLoads() => RandomCase.Check(12, seed =>
    {
        var vessel = new RandomVessel(seed);
        vessel.Setup = seed % 3 == 0 ? vessel.Setup with { Mesh = vessel.Setup.Mesh.ToUniform() } : vessel.Setup;
        using var doubles = vessel.Start();
        vessel.Setup = InSingle(vessel.Setup);
        using var singles = vessel.Start();
        doubles.Step(12);
        singles.Step(12);

        Assert.Equal(doubles.LeafCount, singles.LeafCount);
        Outcome.AssertClose(doubles.Finest(), singles.Finest(), 3e-6);
        Outcome.AssertClose(Exchanged(doubles), Exchanged(singles), 1e-5);

        static IEnumerable<double[]> Exchanged(Simulation simulation) => simulation.Fluxes()
            .Select(flux => flux.Moments.ToArray())
            .Concat(simulation.Setup.Obstacles.Select(body => simulation.Force(body.Name)));
    });

    [Fact]
    public void RanksAndThreadsChangeNoBitAndNorDoesACheckpoint() => RandomCase.Check(4, seed =>
    {
        var unbroken = Digest.After(Start(Communicator.Alone), 13);
        Assert.All(ThreadRanks.Run(3, ranks =>
        {
            using var first = Start(ranks);
            first.Step(6);
            return Digest.After(first.SaveAndRestore(), 7);
        }), lines => Assert.Equal(unbroken, lines));

        Simulation Start(Communicator ranks)
        {
            var vessel = new RandomVessel(seed);
            var mesh = seed % 2 == 0 ? vessel.Setup.Mesh.ToUniform() : vessel.Setup.Mesh;
            vessel.Setup = InSingle(vessel.Setup with { Mesh = mesh, Ranks = ranks, Threads = ranks.IsAlone ? 2 : 1 });
            return vessel.Start();
        }
    });

    [Theory]
    [InlineData(Precision.Double, Precision.Single, 2)]
    [InlineData(Precision.Single, Precision.Double, 2)]
    [InlineData(Precision.Double, Precision.Single, 5)]
    public void AFaintFlowGoesOnInTheOtherPrecision(Precision first, Precision second, int minLevel)
    {
        using var start = Channel(first, minLevel);
        start.Step(200);
        var resumed = start.SaveAndRestore(start.Setup with { Mesh = start.Setup.Mesh with { Precision = second } });

        var expected = Channel(Precision.Double, minLevel).FinestAfter(400);
        Outcome.AssertClose(expected[1..], resumed.FinestAfter(200)[1..], 1e-4 * expected[1].Max());
    }

    [Fact]
    public void AFlowOfABillionthOfTheLatticeVelocityIsNotDrowned()
    {
        // The mean of g y (1 - y) / (2 nu) at the cells' centres.
        using var simulation = Channel(Precision.Single, minLevel: 5);
        simulation.Step(10_000);
        Assert.Equal(1, simulation.Totals()[1] / (1e-10 / (12 * 0.005) * (1 + 0.5 / (32 * 32))), 2e-4);
        Assert.Empty(simulation.Warnings);
    }

    [Fact]
    public void TheMeshTakesHalfTheBytes()
    {
        using Simulation doubles = Blob(new(9, 9)), singles = Blob(new(9, 9) { Precision = Precision.Single });
        Assert.InRange((double)singles.Bytes / doubles.Bytes, 0.5, 0.52);
    }

    [Theory]
    [InlineData("mesh.epsilon")]
    [InlineData("mesh.tolerance")]
    public void AThresholdBelowTheRoundOffWarnsAndRefinesNothingForIt(string key)
    {
        MeshOptions mesh = new(2, 8) { Precision = Precision.Single, Adapt = Adapt.EveryStep };
        mesh = key == "mesh.epsilon" ? mesh with { Epsilon = 1e-12 } : mesh with { Tolerance = 1e-12 };
        using var simulation = Blob(mesh);
        simulation.Step(60);

        var warning = Assert.Single(simulation.Warnings, each => each.Key == key);
        Assert.Contains("single precision does not resolve", warning.Message);
        Assert.InRange(simulation.LeafCount, 0, 0.3 * simulation.FinestCellCount);
    }

    [Fact]
    public void ASteadyToleranceBelowItWarnsAndTheRunStops()
    {
        using var simulation = Channel(Precision.Single, minLevel: 5);
        var steady = new SteadyState(1e-12);
        simulation.Run(50_000, [steady]);

        Assert.True(steady.IsSteady);
        Assert.Equal("time.steady", Assert.Single(simulation.Warnings).Key);
    }

    [Fact]
    public void ARippleOnAFastStreamWarns()
    {
        using var simulation = Simulation.Start(
            new NavierStokesD2Q9 { Lambda = 10 }, InSingle(new(new(4, 4), Ring, Ring)), p => new(1, 1 + 1e-7 * p.Y, 0));
        Assert.Contains("qx varies by only", Assert.Single(simulation.Warnings).Message);
    }

    [Theory]
    [InlineData(1e-50)]
    [InlineData(1e50)]
    public void NumbersBeyondTheRangeOfFloatsAreRefused(double size) => Assert.Equal(
        "mesh.precision",
        Assert.Single(Assert.Throws<SetupException>(() => Simulation.Start(
            new AdvectionD2Q4(), InSingle(new(new(4, 4), Ring, Ring)), p => new(size * p.X))).Problems).Key);

    private static Setup InSingle(Setup setup) =>
        setup with { Mesh = setup.Mesh with { Precision = Precision.Single } };

    /// <summary>On a stream, so that the round-off is everywhere.</summary>
    private static Simulation<NavierStokesD2Q9.State> Blob(MeshOptions mesh) => Simulation.Start(
        new NavierStokesD2Q9 { Lambda = 10, Nu = 0.01 },
        new(mesh, Ring, Ring) { MayLeaveTree = false },
        p => new(1, 0.7, 0.3 + (double.Hypot(p.X - 0.5, p.Y - 0.5) < 0.01 ? 0.5 : 0)));

    private static Simulation<NavierStokesD2Q9.State> Channel(Precision precision, int minLevel) => Simulation.Start(
        new NavierStokesD2Q9 { Nu = 0.005, Gx = 1e-10 },
        new(new(minLevel, 5) { Tolerance = 1e-3, Precision = precision }, Ring, new(0, 1, Face.Wall)),
        _ => new(1, 0, 0));
}
