using MrLbm.Forecasting;
using MrLbm.Schemes;

namespace MrLbm.Tests.Output;

public sealed class RunLoopTests : IDisposable
{
    private static readonly Axis Ring = new(0, 1, Face.Periodic);

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ObserversSeeTheirStepsAndTheEndOnce()
    {
        using var wave = Wave(2);
        List<long> seen = [];
        var observer = new Every(40, simulation => seen.Add(simulation.Steps));

        Assert.True(wave.Run(90, [observer]));
        Assert.True(wave.Run(120, [observer]));
        Assert.Equal([0, 40, 80, 90, 120], seen);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(6)]
    public void BetweenObserversStepsComeInBatchesAndNothingIsAllocated(int minLevel)
    {
        const int Length = 256 * 64;
        using var folder = scratch.Open();
        using var wave = Wave(minLevel);
        using var recovery = new Recovery(folder, () => Wave(minLevel));
        var reports = new List<(long Step, long Bytes)>(Length);
        var watcher = new Watcher(progress => reports.Add((progress.Step, GC.GetAllocatedBytesForCurrentThread())));

        // So far an end puts the samples further apart than the batches, and the run is cancelled long before it.
        using var stop = new CancellationTokenSource();
        Observer[] observers =
        [
            new Series(folder), new Snapshots(folder), new Checkpoints(folder), recovery,
            new Every(Length, simulation => (simulation.Steps > 0 ? stop : null)?.Cancel()),
        ];
        Assert.Throws<OperationCanceledException>(() => wave.Run(1L << 30, observers, watcher, stop.Token));

        var batches = reports.Zip(reports.Skip(1)).Where(pair => pair.Second.Step < Length).ToList();
        Assert.All(batches, batch => Assert.InRange(batch.Second.Step - batch.First.Step, 8, Length / 2));
        Assert.Equal(0, batches.Min(batch => batch.Second.Bytes - batch.First.Bytes));
    }

    [Fact]
    public void TheSeriesHoldsForcesAndProbesOfEveryStep()
    {
        using var folder = scratch.Open();
        using Simulation watched = Scratch.Start(), alone = Scratch.Start();
        var series = new Series(folder) { Probes = [new("a \"b\", c", new(1.2, 0.25))] };
        watched.Run(20, [series]);

        var rows = series.Read("t", "forces.post.y", "probes.a \"b\", c.qx").ToList();
        Assert.Equal(21, rows.Count);
        foreach (var row in rows)
        {
            Assert.Equal([alone.Time, alone.Force("post")[1], alone.Sample(new(1.2, 0.25))[1]], row);
            alone.Step();
        }

        Assert.Contains(",\"probes.a \"\"b\"\", c.rho\",", File.ReadLines(folder.PathOf("series.csv")).First());
        Assert.Equal(watched.Totals()[0], series.Read("totals.rho").Last()[0]);
    }

    [Fact]
    public void ErrorsOverTimeAreThoseOfSeparateRuns()
    {
        using var errors = new ErrorHistory { StartReference = () => Wave(6), Exact = Exact };
        using Simulation watched = Wave(2), adaptive = Wave(2), uniform = Wave(6);
        watched.Run(30, [errors]);

        Assert.Equal(31, errors.Samples.Count);
        Assert.InRange(errors.Samples[^1].Perturbation[0], 1e-9, 1e-2);
        foreach (var sample in errors.Samples)
        {
            Assert.Equal(Errors.Between(adaptive, uniform), sample.Perturbation);
            Assert.Equal(Errors.Against(adaptive, Exact(sample.Time)), sample.Adaptive);
            Assert.Equal(Errors.Against(uniform, Exact(sample.Time)), sample.Reference);
            adaptive.Step();
            uniform.Step();
        }

        static StateFunction Exact(double time) => (_, state) => state.Fill(time);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public void ACouetteFlowStopsWhenItIsSteadyAndNotWhileItWaitsForItsWall(int minLevel)
    {
        var lid = Face.Wall.With("qx", (_, time) => time < 2 ? 0 : 1);
        var setup = new Setup(new(minLevel, 5), new(0, 0.25, Face.Periodic), new(0, 1, Face.Wall, lid)) { Threads = 1 };
        using var flow = Simulation.Start(new NavierStokesD2Q9 { Lambda = 10, Nu = 0.3 }, setup, _ => new(1, 0, 0));
        var steady = new SteadyState(1e-6);

        Assert.False(flow.Run(flow.StepsUntil(50), [steady]));
        Assert.True(steady.IsSteady);
        Assert.InRange(flow.Time, 4, 10);
        Assert.Equal(0.3, flow.StateAt(new(0.1, 0.3)).Qx, 2e-3);
    }

    [Fact]
    public void AWaveThatComesRoundAgainIsNotSteady()
    {
        var setup = new Setup(new(6, 6), Ring);
        using var wave = Simulation.Start(
            new AdvectionD1Q2 { C = 1 }, setup, point => new(Math.Sin(2 * Math.PI * point.X)));
        Assert.True(wave.Run(3000, [new SteadyState(1e-3)]));
    }

    [Theory]
    [InlineData(3.3)]
    [InlineData(7.5)]
    [InlineData(61.07)]
    public void AnOscillationIsMeasuredOverAnyNumberOfPeriods(double periods)
    {
        var phases = Enumerable.Range(0, 5000).Select(index => 2 * Math.PI * periods * index / 5000 + 1);
        var signal = Oscillation.Of(
            [.. phases.Select(phase => 3 + Math.Sin(phase) + 0.1 * Math.Sin(3 * phase))], 0.002);

        Assert.Equal(1, signal.Frequency / (periods / 10), 1e-4);
        Assert.Equal(3, signal.Mean, 1e-3);
        Assert.Equal(0.9, signal.Amplitude, 1e-3);
    }

    [Fact]
    public void ASignalThatSettlesHasNoFrequency()
    {
        Assert.Equal(new(2, 2, 2, 0), Oscillation.Of([.. Enumerable.Repeat(2.0, 100)], 1));
        Assert.Equal(0, Oscillation.Of([.. Enumerable.Range(0, 500).Select(at => Math.Exp(-at / 200.0))], 1).Frequency);
    }

    private static Simulation<BurgersD1Q2.State> Wave(int minLevel) => Simulation.Start(
        new BurgersD1Q2(),
        new(new(minLevel, 6) { Epsilon = 1e-3 }, Ring) { Threads = 1 },
        point => new(Math.Abs(point.X - 0.3) < 0.1 ? 0.8 : 0));
}
