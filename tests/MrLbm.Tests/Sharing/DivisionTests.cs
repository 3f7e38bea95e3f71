using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Reading;
using MrLbm.Schemes;
using MrLbm.Tests.Method;
using MrLbm.Tests.Output;

namespace MrLbm.Tests.Sharing;

/// <summary>How a mesh is divided, and what runs through that.</summary>
public sealed class DivisionTests : IDisposable
{
    private static readonly Axis Ring = new(0, 1, Face.Periodic);

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(2)]
    [InlineData(9)]
    public void AMovingFrontStaysEvenlyDivided(int minLevel)
    {
        var ranks = ThreadRanks.Run(4, ranks =>
        {
            var mesh = new MeshOptions(minLevel, 9) { Epsilon = 1e-4, Adapt = Adapt.Auto };
            using var simulation = Simulation.Start(
                new AdvectionD2Q4 { Lambda = 2 },
                new(mesh, Ring, Ring) { Ranks = ranks, Threads = 1, MayLeaveTree = false },
                p => new(double.Hypot(p.X - 0.2, p.Y - 0.2) < 0.1 ? 1 : 0));
            for (var look = 0; look < 5; look++, simulation.Step(60))
                Assert.InRange(simulation.Lattice.Imbalance, 1, 1.1);
            return (Own: LeafPieces.CountOwn(simulation.Lattice), All: simulation.LeafCount);
        });

        Assert.Equal(ranks[0].All, ranks.Sum(rank => rank.Own));
        Assert.All(ranks, rank => Assert.InRange(rank.Own, 0.15 * rank.All, 0.35 * rank.All));
    }

    [Fact]
    public void TheRanksAroundATileAreTheOwnersOfTheFinestTilesThere()
    {
        var grid = new Grid(new(new(2, 5), new(0, 5, Face.Periodic), new(0, 1.25, Face.Wall), Ring));
        var partition = ThreadRanks.Run(30, ranks => new BoxPartition(grid, ranks))[0];
        var margin = new Index3(1, 1, 2);
        for (var level = grid.MinLevel; level <= grid.MaxLevel; level++)
        {
            var (tiling, gap) = (TilingAt(level), grid.MaxLevel - level);
            var owners = TilingAt(grid.MaxLevel).Tiles.All()
                .ToLookup(finest => finest >> gap, finest => partition.OwnerOf(grid.MaxLevel, finest));
            Assert.All(tiling.Tiles.All(), tile => Assert.Equal(
                tiling.Around(tile, margin).SelectMany(other => owners[other]).Distinct().Order(),
                partition.RanksAround(tiling, tile, margin)));
        }

        Tiling TilingAt(int level) => new(grid, new(3), level, populations: 1, radius: 1, lanes: 4, sizeof(double));
    }

    [Fact]
    public void ARankHoldsNoMoreWhenTheDomainAndTheRanksGrowAlike()
    {
        Assert.InRange(LargestTree(side: 6), 0, 1.25 * LargestTree(side: 3));

        static double LargestTree(int side) => ThreadRanks.Run(side * side, ranks =>
        {
            Axis axis = new(0, side, Face.Periodic);
            using var simulation = Simulation.Start(
                new AdvectionD2Q4(),
                new(new(5, 8) { Epsilon = 1e-4 }, axis, axis) { Ranks = ranks, Threads = 1 },
                p => new(double.Hypot(p.X % 1 - 0.5, p.Y % 1 - 0.5) < 0.3 ? 1 : 0));
            simulation.Step(8);
            return simulation.Bytes;
        }).Max();
    }

    [Theory]
    [InlineData(3)]
    [InlineData(7)]
    public void ARankKeepsOnlyItsOwnLinksOfAPorousMedium(int minLevel)
    {
        var whole = Run(Communicator.Alone);
        var parts = ThreadRanks.Run(4, Run);

        Assert.Equal(whole.Links, parts.Sum(part => part.Links));
        Assert.All(parts, part => Assert.InRange(part.Links, 0.15 * whole.Links, 0.35 * whole.Links));
        Assert.All(parts, part => Assert.InRange(part.Near, 0, 0.4 * whole.Near));
        Assert.All(parts, part => Assert.Equal(whole.Lines, part.Lines));

        (int Links, int Near, List<string> Lines) Run(Communicator ranks)
        {
            // Grains and closed pores, which the ranks' borders and the periodic faces cut.
            Obstacle rock = new("rock", p => 0.1 - Math.Sin(8 * Math.PI * p.X + 1) * Math.Sin(6 * Math.PI * p.Y + 1)
                - 0.4 * Math.Cos(2 * Math.PI * p.X));
            var simulation = Simulation.Start(
                new NavierStokesD2Q9 { Lambda = 6, Nu = 0.02 },
                new(new(minLevel, 7) { Epsilon = 1e-4 }, Ring, Ring) { Obstacles = [rock], Ranks = ranks, Threads = 1 },
                p => new(1 + 0.01 * p.Y, 0.1, 0.05));
            var obstacles = simulation.Lattice.Boundary.Obstacles;
            Assert.True(obstacles.Surface.PatchCount > 8);
            var links = obstacles.LinksIn(simulation.Lattice.Partition).Incoming.Length;
            return (links, obstacles.Surface.Near.Cells.Length, Digest.After(simulation, 9));
        }
    }

    [Fact]
    public void AutoReturnsToItsTreeAtTheSameStep() => Digest.AssertSame(5, ranks =>
    {
        using var simulation = LatticeChoiceTests.Ripples(LatticeChoiceTests.Square with { Ranks = ranks });
        var steady = new SteadyState(1e-9);
        simulation.Run(800, [steady]);

        Assert.InRange(simulation.UniformSteps, 1, 768);
        using var saved = new MemoryStream();
        steady.Save(new BinaryWriter(saved));
        return [$"{simulation.LeafUpdates} {simulation.Totals()[0]:R} {Convert.ToHexString(saved.ToArray())}"];
    });

    [Fact]
    public void AutoLeavesItsTreeAtTheSameStep() => Digest.AssertSame(3, ranks =>
    {
        var simulation = LatticeChoiceTests.Blast(Adapt.Auto, ranks: ranks);
        while (simulation.UniformSteps == 0)
            simulation.Step(10);
        simulation.Means.From = simulation.Time;
        return Digest.After(simulation, 2);
    });

    [Theory]
    [InlineData(2)]
    [InlineData(6)]
    public void ObserversWriteTheSameAndGoOnWithOtherRanks(int minLevel)
    {
        Run(Communicator.Alone, "whole", 60);
        ThreadRanks.Run(3, ranks => Run(ranks, "parts", 25));
        Run(Communicator.Alone, "parts", 37);
        ThreadRanks.Run(2, ranks => Run(ranks, "parts", 60));

        Assert.Equal(Lines("whole/series.csv"), Lines("parts/series.csv"));
        Assert.Equal(Lines("whole/totals.csv")[^1], Lines("parts/totals.csv")[^1]);
        Assert.Equal(
            ["means.pvtu", "solution-000000025.pvtu", "solution-000000037.vtu", "solution-000000060.pvtu"],
            scratch.Names("parts", "*vtu"));
        Assert.All(scratch.Names("parts", "solution*vtu"), name =>
            Assert.Single(Lines("parts/solution.pvd"), line => line.Contains(name)));

        string[] Lines(string name) => File.ReadAllLines(scratch.PathOf(name));

        bool Run(Communicator ranks, string name, int end)
        {
            var mesh = new MeshOptions(minLevel, 6) { Epsilon = 1e-4, Adapt = Adapt.Auto };
            var setup = Scratch.Channel with { Mesh = mesh, Ranks = ranks, MayLeaveTree = false };
            using var folder = new OutputFolder(scratch.PathOf(name), ranks);
            var checkpoints = new Checkpoints(folder, every: 1);
            using var errors = new ErrorHistory
            {
                StartReference = () => Scratch.Start(setup with { Mesh = mesh.ToUniform() }),
            };
            using var simulation = checkpoints.Resume(Scratch.Fluid, setup) ?? Scratch.Start(setup);
            simulation.Means.From = 0.01;
            var series = new Series(folder) { Probes = [new("wake", new(1, 0.5))], Errors = errors };
            return simulation.Run(end, [errors, series, checkpoints, new Snapshots(folder)]);
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(7)]
    public void AGivenThatMovesRefinesAlike(int minLevel) => Digest.AssertSame(3, ranks => Digest.After(
        Simulation.Start(
            new ShallowWaterBedD2Q4(),
            new(new(minLevel, 7) { Epsilon = 1e-4, Adapt = Adapt.Auto }, Ring, new(0, 1, Face.Wall))
            {
                Givens = [new(ShallowWaterBedD2Q4.Fields.Bed, Hill)],
                Ranks = ranks,
                Threads = 1,
                MayLeaveTree = false,
            },
            _ => new(1, 0, 0)),
        20));

    private static double Hill(Point p, double t) =>
        0.1 * Math.Exp(-200 * (Math.Pow(p.X - 0.4 - 5 * t, 2) + Math.Pow(p.Y - 0.3, 2)));
}
