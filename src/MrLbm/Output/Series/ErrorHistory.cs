using MrLbm.Output;
using MrLbm.Stepping;

namespace MrLbm;

/// <summary>Measures a run's <see cref="Errors"/> over time, and takes the reference scheme along to do so.</summary>
/// <remarks>
/// A measurement visits every finest cell, so a small mesh gets up to 256 of them, and a large one only a few.
/// </remarks>
public sealed class ErrorHistory : Observer, IDisposable
{
    private const long CellsToVisit = 1 << 22;
    private const int StepsPerMeasurement = 2000;

    // So that a cancellation never waits long for the reference to catch up.
    private const int LongestLag = 8 * RunLoop.FewestSteps;

    private readonly List<ErrorSample> samples = [];
    private Simulation? reference;
    private bool ownsReference;
    private bool hasStarted;

    /// <summary>Starts the reference scheme. It is not called for a uniform run, which is its own reference.</summary>
    public Func<Simulation>? StartReference { get; init; }

    /// <summary>The exact state at a time.</summary>
    public Func<double, StateFunction>? Exact { get; init; }

    /// <summary>The conserved moments that <see cref="Exact"/> knows; all by default.</summary>
    public IReadOnlyList<string>? ExactMoments { get; init; }

    /// <summary>The measurements so far. After a run, the last one is of its end.</summary>
    public IReadOnlyList<ErrorSample> Samples => samples;

    /// <summary>
    /// Why errors are missing from the last sample: the reference diverged, or the exact state was not finite. Neither
    /// ends the run.
    /// </summary>
    public Exception? Failure => (Exception?)ReferenceFailure ?? ExactFailure;

    /// <inheritdoc />
    protected internal override string StateName => "errors";

    private DivergenceException? ReferenceFailure { get; set; }

    private SetupException? ExactFailure { get; set; }

    /// <summary>Frees the reference.</summary>
    public void Dispose()
    {
        if (ownsReference)
            reference?.Dispose();
        reference = null;
    }

    internal IEnumerable<(string Name, Func<ErrorSample, double> Value)> Columns(SchemeInfo info)
    {
        foreach (var (index, name) in info.Conserved.Select(moment => moment.Name).Index())
        {
            var isExact = Exact is not null && ExactMoments?.Contains(name) != false;
            if (StartReference is not null)
                yield return ($"errors.{name}.perturbation", sample => sample.Perturbation[index]);
            if (isExact)
                yield return ($"errors.{name}.adaptive", sample => sample.Adaptive[index]);
            if (isExact && StartReference is not null)
                yield return ($"errors.{name}.reference", sample => sample.Reference[index]);
        }
    }

    /// <summary>The values of <see cref="Columns"/> at this step: NaN if none are due.</summary>
    internal IEnumerable<double> Row(RunContext run)
    {
        var sample = Measure(run);
        return Columns(run.Simulation.Scheme.Describe())
            .Select(column => sample is null ? double.NaN : column.Value(sample));
    }

    /// <inheritdoc />
    protected internal override void Start(RunContext run, BinaryReader? saved)
    {
        if (hasStarted)
            return;

        var (simulation, mesh) = (run.Simulation, run.Simulation.Setup.Mesh);
        (hasStarted, ownsReference) = (true, StartReference is not null && mesh.MinLevel < mesh.MaxLevel);
        if (saved is not null)
        {
            samples.AddRange(saved.ReadList(() => new ErrorSample(
                saved.ReadInt64(), saved.ReadDouble(), ReadNumbers(), ReadNumbers(), ReadNumbers())));

            // The step of the checkpoint is measured again if it is the end, which brings back its failure too.
            if (run.IsAtEnd)
                (LastSeen, _) = (-1, samples.RemoveAll(sample => sample.Step == simulation.Steps));
        }

        reference = !ownsReference ? (StartReference is null ? null : simulation)
            : saved?.ReadBoolean() == true
                ? new(simulation.Scheme, simulation.Setup with { Mesh = mesh.ToUniform() }, saved)
            : StartReference!();

        double[] ReadNumbers() => saved.ReadList(saved.ReadDouble);
    }

    /// <inheritdoc />
    protected internal override long NextStep(RunContext run, long first) =>
        Math.Min(NextMeasurement(run, first), ownsReference ? RunContext.RoundUp(first, LongestLag) : long.MaxValue);

    /// <inheritdoc />
    protected internal override void Observe(RunContext run) => Measure(run);

    /// <inheritdoc />
    protected internal override void Save(BinaryWriter writer)
    {
        writer.WriteList(samples, sample =>
        {
            writer.Write(sample.Step);
            writer.Write(sample.Time);
            foreach (var errors in new[] { sample.Perturbation, sample.Adaptive, sample.Reference })
                writer.WriteList(errors, writer.Write);
        });
        writer.Write(ownsReference);
        if (ownsReference)
            reference!.WriteState(writer);
    }

    private static long NextMeasurement(RunContext run, long first) => run.NextSample(first, (int)Math.Clamp(
        Math.Max(CellsToVisit / run.Simulation.FinestCellCount, run.LastStep / StepsPerMeasurement), 1, 256));

    private ErrorSample? Measure(RunContext run)
    {
        var simulation = run.Simulation;
        if (samples is [.., var last] && last.Step == simulation.Steps)
            return last;

        var isDue = run.IsAtEnd || NextMeasurement(run, simulation.Steps) == simulation.Steps;
        if (isDue)
            run.EnsureFinite();
        var uniform = CatchUp(simulation.Steps, isDue);
        if (!isDue)
            return null;

        double[] unknown = [.. simulation.Scheme.Describe().Conserved.Select(_ => double.NaN)];
        var adaptive = AgainstExact(simulation) ?? unknown;
        samples.Add(new(simulation.Steps, simulation.Time,
            uniform is null ? unknown : Errors.Between(simulation, uniform),
            adaptive,
            uniform == simulation ? adaptive : (uniform is null ? null : AgainstExact(uniform)) ?? unknown));
        return samples[^1];
    }

    /// <returns>The reference, unless there is none or it has diverged.</returns>
    private Simulation? CatchUp(long step, bool mustBeSound)
    {
        try
        {
            if (ownsReference && ReferenceFailure is null)
            {
                reference!.Step(step - reference.Steps);
                if (mustBeSound)
                    reference.EnsureFinite();
            }
        }
        catch (DivergenceException divergence)
        {
            ReferenceFailure = divergence;
        }

        return ReferenceFailure is null ? reference : null;
    }

    // Many exact solutions divide by t, and so have no value at the start.
    private double[]? AgainstExact(Simulation simulation)
    {
        try
        {
            ExactFailure = null;
            var errors = Exact is null ? null : Errors.Against(simulation, Exact(simulation.Time));
            return errors?.Zip(simulation.Scheme.Describe().Conserved,
                (error, moment) => ExactMoments?.Contains(moment.Name) == false ? double.NaN : error).ToArray();
        }
        catch (SetupException failure)
        {
            ExactFailure = failure;
            return null;
        }
    }
}

/// <summary>The errors at one time, each with a number per conserved moment, or NaN where it is not known.</summary>
/// <param name="Step">The steps taken.</param>
/// <param name="Time">The time reached.</param>
/// <param name="Perturbation">The paper's δ: the run against the reference scheme.</param>
/// <param name="Adaptive">Its e: the run against the exact solution.</param>
/// <param name="Reference">Its E: the reference scheme against the exact solution.</param>
public sealed record ErrorSample(
    long Step,
    double Time,
    IReadOnlyList<double> Perturbation,
    IReadOnlyList<double> Adaptive,
    IReadOnlyList<double> Reference);
