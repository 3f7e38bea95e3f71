namespace MrLbm.Cli;

/// <summary>One run of a study: its place in the grid, and what was measured.</summary>
/// <param name="Values">A value for each key that varies.</param>
/// <param name="Case">The case with those values.</param>
internal sealed record StudyRun(IReadOnlyList<string> Values, Case Case)
{
    public const string Done = "done";

    /// <summary><c>done</c>, <c>diverged</c>, <c>reference_diverged</c> or <c>failed</c>.</summary>
    public string Status { get; init; } = Done;

    /// <summary>Why the run, or one of its errors, is missing.</summary>
    public string Note { get; init; } = "";

    /// <summary>Null unless the run reached its end.</summary>
    public RunCost? Cost { get; init; }

    /// <summary>The errors at the end.</summary>
    public IReadOnlyList<MomentErrors> Errors { get; init; } = [];

    public IReadOnlyList<HistoryPoint> History { get; init; } = [];

    public MeshOptions Mesh => Case.Setup.Mesh;

    /// <summary>The tolerance, or else epsilon.</summary>
    public double Threshold => Mesh.Tolerance ?? Mesh.Epsilon;

    /// <summary>Whether E comes from two levels, for want of an exact solution.</summary>
    public bool IsEstimated => Case.Exact is null;

    public MomentErrors? ErrorsOf(string moment) => Errors.FirstOrDefault(errors => errors.Name == moment);

    /// <summary>
    /// Runs the case beside its reference scheme. A failure is recorded, so that it costs no other run.
    /// </summary>
    public StudyRun Measure(bool overTime, IProgress<RunProgress> progress, CancellationToken cancellation)
    {
        Simulation? reference = null;
        var leaves = new LeafCounts(progress);
        using var errors = new ErrorHistory
        {
            StartReference = () => reference = Case.ToUniform().Start(),
            Exact = Case.Exact?.At,
            ExactMoments = Case.Exact?.Moments,
        };
        try
        {
            using var simulation = Case.Start();
            var steady = Case.Steady is { } tolerance ? new SteadyState(tolerance) : null;
            Observer?[] observers = [steady, overTime ? errors : null];
            simulation.Run(Case.Steps, observers.OfType<Observer>(), leaves, cancellation);
            if (!overTime)
                simulation.Run(simulation.Steps, [errors], cancellation: cancellation);

            var run = this with
            {
                Cost = new(
                    simulation.Steps, simulation.UniformSteps, simulation.Time, simulation.LeafCount,
                    simulation.Compression, simulation.MeanCompression, simulation.Elapsed,
                    (reference ?? simulation).Elapsed),
                Errors = MomentErrors.AtEnd(Case, errors.Samples[^1], simulation),
                History = History(),
            };
            return errors.Failure is { } failure ? run.Failed(failure, "reference_diverged") : run;
        }
        catch (Exception exception) when (IsFailure(exception))
        {
            return Failed(exception, "diverged") with { History = History() };
        }

        HistoryPoint[] History() => !overTime ? [] :
        [
            .. errors.Samples.Select(sample => new HistoryPoint(
                sample.Time, leaves.ByStep.GetValueOrDefault(sample.Step), MomentErrors.Of(Case, sample))),
        ];
    }

    /// <summary>Whether an exception ends one run of a study, and not the study.</summary>
    public static bool IsFailure(Exception exception) => exception
        is DivergenceException or MemoryLimitException or OutOfMemoryException or InputException or SetupException;

    private StudyRun Failed(Exception exception, string ifDiverged) => this with
    {
        Status = exception is DivergenceException ? ifDiverged : "failed",
        Note = exception.Message.ReplaceLineEndings(" "),
    };

    // The run loop reports after every step at which an observer has looked.
    private sealed class LeafCounts(IProgress<RunProgress> display) : IProgress<RunProgress>
    {
        public Dictionary<long, long> ByStep { get; } = [];

        public void Report(RunProgress value)
        {
            ByStep[value.Step] = value.Leaves;
            display.Report(value);
        }
    }
}

/// <summary>What a run took, and what its reference scheme took. The compressions are CR and ACR.</summary>
internal sealed record RunCost(
    long Steps,
    long UniformSteps,
    double Time,
    long Leaves,
    double Compression,
    double MeanCompression,
    TimeSpan Elapsed,
    TimeSpan ReferenceElapsed);

/// <summary>The leaves and the errors at one time.</summary>
internal sealed record HistoryPoint(double Time, long Leaves, IReadOnlyList<MomentErrors> Errors);
