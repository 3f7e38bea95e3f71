using MrLbm.Hardware;
using MrLbm.Schemes;

namespace MrLbm.Tests;

/// <summary>What a program can rely on, with generated schemes.</summary>
public sealed class SimulationTests
{
    private static readonly Axis Ring = new(0, 1, Face.Periodic);

    [Theory]
    [InlineData(2, Collision.Leaves, 1, false)]
    [InlineData(2, Collision.Leaves, 2, true)]
    [InlineData(2, Collision.Reconstructed, 1, false)]
    [InlineData(7, Collision.Leaves, 2, false)]
    [InlineData(7, Collision.Leaves, 1, true)]
    public void StepsAllocateNothingWhileTheMeshIsSteady(int minLevel, Collision collision, int threads, bool walls)
    {
        // A narrow bump that goes round and round: tiles come and go all the time.
        var across = walls ? new Axis(0, 1, Face.Fixed.With("u", (_, time) => 1e-6 * time), Face.Wall) : Ring;
        var setup = new Setup(new(minLevel, 7) { Epsilon = 1e-3, Collision = collision }, Ring, across)
        {
            Threads = threads,
        };
        using var wave = Simulation.Start(
            new AdvectionD2Q4 { Cx = 0.5, Cy = 0, S = 1.9 }, setup, point => new(Bump(point)));
        wave.Step(600);

        var before = GC.GetAllocatedBytesForCurrentThread();
        wave.Step(200);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [Fact]
    public void MemoryFollowsTheLeaves()
    {
        var setup = new Setup(new(2, 11) { Epsilon = 1e-3 }, Ring, Ring) { MemoryLimit = 30_000_000 };
        using var wave = Simulation.Start(new AdvectionD2Q4(), setup, point => new(Bump(point)));
        wave.Step(10);
        Assert.InRange(wave.Bytes, 0, 2048 * 2048 * 4 * sizeof(double) / 10);
        Assert.Throws<MemoryLimitException>(
            () => Simulation.Start(new AdvectionD2Q4(), setup with { Mesh = new(11, 11) }, _ => new(0)));
    }

    [Fact]
    public void AMeshThatOutgrowsTheMemoryStopsInASoundState()
    {
        var setup = new Setup(new(2, 9) { Epsilon = 1e-9 }, Ring, Ring) { MemoryLimit = 10_000_000 };
        using var wave = Simulation.Start(
            new AdvectionD2Q4(), setup, p => new(double.Hypot(p.X - 0.5, p.Y - 0.5) < 0.2 ? 1 : 0));
        var total = wave.Total().U;
        Assert.Throws<MemoryLimitException>(() => wave.Step(2000));
        Assert.InRange(wave.Steps, 1, 1999);
        Assert.Equal(total, wave.Total().U, 1e-13);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(8)]
    public void ADivergingRunStopsAtOnceAndSaysWhere(int minLevel)
    {
        var setup = new Setup(new(minLevel, 8), Ring);
        using var wave = Simulation.Start(
            new BurgersD1Q2(), setup, point => new(Math.Abs(point.X - 0.7) < 0.02 ? 50 : 0));
        var error = Assert.Throws<DivergenceException>(() => wave.Step(1000));
        Assert.InRange(error.Step, 1, 24);
        Assert.Equal(0.7, error.Position.X, 0.12);
        Assert.Contains("lambda = 1 ", error.Message, StringComparison.Ordinal);
        Assert.Throws<DivergenceException>(() => wave.Step());
        Assert.Equal(error.Step, wave.Steps);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public void AStepThatAFaceEndedHalfwayIsNotTakenAgain(int minLevel)
    {
        var fails = false;
        var face = Face.Fixed.With("u", (_, _) => fails ? throw new TimeoutException() : 0.1);
        var setup = new Setup(new(minLevel, 5), new(0, 1, face, Face.Outflow));
        using var wave = Simulation.Start(new BurgersD1Q2(), setup, _ => new(0));
        wave.Step(3);
        fails = true;
        Assert.Throws<TimeoutException>(() => wave.Step());
        fails = false;
        var error = Assert.Throws<InvalidOperationException>(() => wave.Step());
        Assert.Contains("step 4 halfway", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public void AFaceThatCeasesToBeFiniteIsNamedAsTheCause(int minLevel)
    {
        var axis = new Axis(0, 1, Face.Outflow, Face.Fixed.With("u", (_, time) => 0.1 * Math.Sqrt(1 - time)));
        using var wave = Simulation.Start(new BurgersD1Q2(), new(new(minLevel, 5), axis), _ => new(0));
        var error = Assert.Throws<DivergenceException>(() => wave.Step(100));
        Assert.Contains(
            "The cause is boundary.x_max.u: in step 33 it is not finite", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(6)]
    public void GeneratedKernelsAgreeAtEveryVectorWidth(int minLevel)
    {
        var widest = Blast(Processor.WidestVectorBits);
        Assert.All(Outcome.VectorWidths, bits => Outcome.AssertClose(widest, Blast(bits), 1e-13));

        double[][] Blast(int bits) => Simulation.Start(
            new EulerD2Q4(),
            new(new(minLevel, 6), Ring, Ring) { VectorBits = bits },
            p => new(1, 0.1, 0, 1 + Bump(p))).FinestAfter(30);
    }

    [Theory]
    [InlineData(5, 1e-10)]
    [InlineData(2, 0.1)]
    public void LeavesTileTheDomainAndCarryTheVorticity(int minLevel, double perturbation)
    {
        const double K = 2 * Math.PI;
        var setup = new Setup(new(minLevel, 5) { Epsilon = 1e-3 }, Ring, Ring, Ring);
        using var flow = Simulation.Start(
            new NavierStokesD3Q19 { Lambda = 10 },
            setup,
            p => new(1, Math.Sin(K * p.Y), 2 * Math.Sin(K * p.Z), 0));
        var leaves = flow.ReadLeaves();
        Assert.Equal(["velocity", "momentum", "vorticity"], leaves.Vectors.Select(vector => vector.Name));
        Assert.Equal(1, leaves.Cells.ToArray().Sum(leaf => Math.Pow(leaves.SizeOf(leaf), 3)), 1e-12);
        foreach (var (i, centre) in leaves.Cells.ToArray().Select(leaves.CentreOf).Index())
        {
            Assert.Equal(-2 * K * Math.Cos(K * centre.Z), leaves.Field("vorticity_x")[i], 0.5);
            Assert.Equal(0, leaves.Field("vorticity_y")[i], perturbation);
            Assert.Equal(-K * Math.Cos(K * centre.Y), leaves.Field("vorticity_z")[i], 0.25);
        }
    }

    [Fact]
    public void ADisposedSimulationRefusesToBeRead()
    {
        var wave = Simulation.Start(new BurgersD1Q2(), new(new(2, 5), Ring), _ => new(0));
        wave.Dispose();
        wave.Dispose();
        Assert.Throws<ObjectDisposedException>(() => wave.Step());
        Assert.Throws<ObjectDisposedException>(wave.Totals);
        Assert.Throws<ObjectDisposedException>(() => wave.ReadFinest().First());
    }

    private static double Bump(Point point) =>
        Math.Exp(-200 * (Math.Pow(point.X - 0.5, 2) + Math.Pow(point.Y - 0.5, 2)));
}
