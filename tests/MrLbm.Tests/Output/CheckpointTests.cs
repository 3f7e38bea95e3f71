using MrLbm.Output;

namespace MrLbm.Tests.Output;

public sealed class CheckpointTests : IDisposable
{
    private const int LastStep = 70;

    // 16 steps.
    private const double Interval = 0.1;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ARunThatIsCancelledOrDiesAnywhereEndsOnTheSameFiles()
    {
        var whole = Run("whole");
        var random = new Random(5);
        for (var (attempt, step) = (0, 1); step < LastStep; attempt++, step += random.Next(1, 14))
        {
            // An exception for a file leaves at once, as a process that is killed does.
            using var stop = new CancellationTokenSource();
            Action end = attempt % 3 == 2 ? stop.Cancel : () => throw new EndOfStreamException();
            var ending = new Every(1, simulation => (simulation.Steps == step ? end : null)?.Invoke());
            var failure = Record.Exception(() =>
                Run("out", Scratch.Channel with { Threads = 1 + attempt % 2 }, ending, stop));
            Assert.True(failure is EndOfStreamException or OperationCanceledException, failure?.ToString());
        }

        Outcome.AssertClose(whole, Run("out"), 0);
        AssertSameResults();
        Assert.Equal(["checkpoint-000000070.mrlbm"], scratch.Names("out", "*.mrlbm").Skip(1));
        Assert.Empty(scratch.Warnings);
    }

    [Fact]
    public void AFullDiskLeavesWholeFilesAndTheRunGoesOnLater()
    {
        var (whole, random, failures) = (Run("whole"), new Random(7), 0);
        for (var limit = 100; ; limit += random.Next(40_000), failures++)
        {
            var room = limit;
            if (Record.Exception(() => Run("out", disk: file => new SmallDisk(file, Take))) is not { } failure)
                break;
            Assert.Matches("^Cannot write .*: the disk is full", Assert.IsAssignableFrom<IOException>(failure).Message);
            Assert.Empty(scratch.Names("out", ".*"));
            foreach (var name in scratch.Names("out", "*.vtu").Concat(scratch.Names("out", "*.csv")))
            {
                var text = File.ReadAllText(scratch.PathOf($"out/{name}"));
                Assert.StartsWith(text, File.ReadAllText(scratch.PathOf($"whole/{name}")), StringComparison.Ordinal);
                Assert.Matches(@"(</VTKFile>|\n)\z", text[^10..]);
            }

            int Take(int count) => Math.Clamp((room -= count) + count, 0, count);
        }

        Assert.InRange(failures, 4, 100);
        Outcome.AssertClose(whole, Run("out"), 0);
        AssertSameResults();
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(9, false)]
    [InlineData(5000, false)]
    [InlineData(0, true)]
    [InlineData(5000, true)]
    public void ADamagedCheckpointIsNamedAndTheOneBeforeIsUsed(int place, bool isCut)
    {
        Run("out");
        var path = scratch.PathOf("out/checkpoint-000000070.mrlbm");
        var bytes = File.ReadAllBytes(path);
        bytes[place] ^= 4;
        File.WriteAllBytes(path, isCut ? bytes[..place] : bytes);

        using var folder = scratch.Open();
        using var resumed = new Checkpoints(folder).Resume(Scratch.Fluid, Scratch.Channel);
        Assert.Equal(64, resumed!.Steps);
        Assert.Contains("checkpoint-000000070.mrlbm is damaged", Assert.Single(scratch.Warnings));
    }

    [Fact]
    public void AnotherSchemeMeshOrShapeIsRefusedWithTheDifference()
    {
        Run("out");
        using var folder = scratch.Open();
        var (fluid, channel) = (Scratch.Fluid, Scratch.Channel);

        Assert.Contains("parameters.nu was 0.05, and is now 0.1", Refusal(fluid with { Nu = 0.1 }, channel));
        Assert.Contains("mesh.max_level was 4, and is now 5", Refusal(fluid, channel with { Mesh = new(2, 5) }));
        Assert.Contains("scheme was navier-stokes-d2q9, and is now euler", Refusal(new Schemes.EulerD2Q4(), channel));
        Assert.Contains("obstacle.post was", Refusal(fluid, channel with
        {
            Obstacles = [new("post", point => double.Hypot(point.X - 1.6, point.Y - 0.45) - 0.16)],
        }));

        string Refusal(IScheme scheme, Setup setup) =>
            Assert.Throws<CheckpointException>(() => new Checkpoints(folder).Resume(scheme, setup)).Message;
    }

    [Fact]
    public void AFreshRunDeletesNothingAndIsNotMistakenForTheOneBefore()
    {
        Run("out");
        File.WriteAllText(scratch.PathOf("out/checkpoint-mine.mrlbm"), "mine");
        using var folder = scratch.Open();
        using var fresh = Scratch.Start();
        fresh.Run(50, [new Checkpoints(folder, Interval)]);

        using var resumed = new Checkpoints(folder).Resume(Scratch.Fluid, Scratch.Channel);
        Assert.Equal(50, resumed!.Steps);
        Assert.Equal(2, scratch.Names("out/earlier-1", "*.mrlbm").Length);
        Assert.Equal("mine", File.ReadAllText(scratch.PathOf("out/checkpoint-mine.mrlbm")));
    }

    [Fact]
    public void AMeshThatOutgrowsTheMemoryLeavesACheckpoint()
    {
        var (scheme, ring) = (new Schemes.AdvectionD2Q4(), new Axis(0, 1, Face.Periodic));
        var setup = new Setup(new(2, 9) { Epsilon = 1e-9 }, ring, ring) { Threads = 1 };
        using var folder = scratch.Open();
        using var wave = Simulation.Start(
            scheme, setup with { MemoryLimit = 10_000_000 },
            p => new(double.Hypot(p.X - 0.5, p.Y - 0.5) < 0.2 ? 1 : 0));
        Assert.Throws<MemoryLimitException>(() => wave.Run(2000, [new Checkpoints(folder)]));

        using var resumed = new Checkpoints(folder).Resume(scheme, setup);
        Assert.Equal((wave.Steps, wave.Totals()[0]), (resumed!.Steps, resumed.Totals()[0]));
    }

    [Fact]
    public void ARecoveryRepeatsTheStepsFromItsLastCopy()
    {
        var flood = new Axis(0, 1, Face.Fixed.With("u", (_, time) => time < 1.1 ? 0.5 : 50), Face.Outflow);
        using var folder = scratch.Open();
        using var recovery = new Recovery(folder, () => throw new InvalidOperationException("There is a copy."));
        using var wave = Start();
        var run = new RunContext(wave, 1000, [recovery]);
        var divergence = Assert.Throws<DivergenceException>(() =>
        {
            for (; wave.Steps < run.LastStep; wave.Step(3))
                recovery.Observe(run);
        });

        using var sound = recovery.Recover(divergence);
        Assert.InRange(sound.Steps, 66, 70);
        Outcome.AssertClose(Start().FinestAfter(sound.Steps), sound.Finest(), 0);
        Assert.Equal([".mrlbm.lock"], scratch.Names());

        Simulation Start() => Simulation.Start(new Schemes.BurgersD1Q2(), new(new(2, 6), flood), p => new(p.X));
    }

    [Fact]
    public void OnlyOneRunAtATimeHoldsAFolder()
    {
        using (scratch.Open())
        {
            Assert.Contains("another run", Assert.Throws<IOException>(() => scratch.Open()).Message);
            Assert.Contains("another run", Assert.Throws<IOException>(() => scratch.Open()).Message);
        }

        scratch.Open().Dispose();
        Assert.Empty(scratch.Names());
    }

    [Fact]
    public void TheChecksumIsCrc32C() =>
        Assert.Equal(0xE3069283, CheckpointFile.Checksum(new MemoryStream("123456789"u8.ToArray()), 9));

    private double[][] Run(string name, Setup? setup = null, Observer? more = null,
        CancellationTokenSource? stop = null, Func<FileStream, Stream>? disk = null)
    {
        setup ??= Scratch.Channel;
        using var folder = scratch.Open(name, disk);
        using var errors = new ErrorHistory { StartReference = () => Scratch.Start(setup with { Mesh = new(4, 4) }) };
        var checkpoints = new Checkpoints(folder, Interval);
        using var simulation = checkpoints.Resume(Scratch.Fluid, setup) ?? Scratch.Start(setup);
        Observer?[] observers =
        [
            checkpoints, errors, new Series(folder) { Errors = errors }, new Snapshots(folder, 1.5 * Interval),
            new SteadyState(1e-9), more,
        ];
        simulation.Run(LastStep, observers.OfType<Observer>(), cancellation: stop?.Token ?? default);
        return simulation.Finest();
    }

    private void AssertSameResults()
    {
        var names = scratch.Names("whole").Where(name => !name.EndsWith(".mrlbm", StringComparison.Ordinal)).ToList();
        Assert.Equal(7, names.Count);
        Assert.All(names, name => Assert.Equal(
            File.ReadAllText(scratch.PathOf($"whole/{name}")), File.ReadAllText(scratch.PathOf($"out/{name}"))));
    }
}
