using System.Diagnostics;
using MrLbm.Running;

namespace MrLbm;

/// <summary>Advances a simulation, and shows it to observers.</summary>
public static class RunLoop
{
    /// <summary>A batch is no shorter, since a uniform mesh takes several steps in one pass over its memory.</summary>
    internal const int FewestSteps = 2 * Modelling.Subdomain.MostSteps;

    /// <summary>About how long a run goes on without looking for a cancellation or reporting its progress.</summary>
    private const double SecondsInBatch = 0.1;

    /// <summary>Takes steps until <see cref="Simulation.Steps"/> is <paramref name="lastStep"/>.</summary>
    /// <returns>Whether it got there: false if an observer, such as <c>SteadyState</c>, stopped it.</returns>
    /// <exception cref="OperationCanceledException">The state is sound; a checkpoint has it.</exception>
    /// <exception cref="MemoryLimitException">Likewise.</exception>
    /// <exception cref="DivergenceException">The state is not finite, and no observer has saved it.</exception>
    /// <exception cref="IOException">
    /// Some files could not be written. All others of that step were tried, and so was a checkpoint.
    /// </exception>
    public static bool Run(
        this Simulation simulation,
        long lastStep,
        IEnumerable<Observer>? observers = null,
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(simulation);
        ArgumentOutOfRangeException.ThrowIfLessThan(lastStep, simulation.Steps);

        var run = new RunContext(simulation, Math.Min(lastStep, long.MaxValue / 4), InOrder(observers ?? []));
        var ranks = simulation.Setup.Ranks;
        ranks.Together(() => Start(run));
        try
        {
            ranks.Together(() => Advance(run, progress, cancellation));
        }
        catch (Exception exception) when (exception is not IOException)
        {
            run.IsInterrupted = exception is OperationCanceledException or MemoryLimitException &&
                !simulation.Lattice.IsWithinStep;
            run.IsAborted = !run.IsInterrupted;
            Finish(run);
            throw;
        }

        run.IsInterrupted = run.Failures.Any;
        Finish(run);
        return !run.IsStopped;
    }

    /// <summary>Those that may stop come first, and a checkpoint waits for those whose state it must hold.</summary>
    private static Observer[] InOrder(IEnumerable<Observer> observers)
    {
        var ordered = observers.Distinct().OrderBy(observer => observer.MayStop ? 0 : 1).ToList();
        var last = ordered.FindLastIndex(observer => !observer.MayFollowCheckpoint);
        return [.. ordered.Take(last + 1).OrderBy(observer => observer is IStateKeeper), .. ordered.Skip(last + 1)];
    }

    private static void Start(RunContext run)
    {
        using var checkpoint = run.Observers.OfType<IStateKeeper>().FirstOrDefault()?.Begin(run.Simulation);
        foreach (var observer in run.Observers)
        {
            var saved = observer.StateName is { } name ? checkpoint?.Section(name) : null;
            observer.LastSeen = saved?.ReadInt64() ?? observer.LastSeen;
            observer.Start(run, saved);
        }
    }

    private static void Advance(RunContext run, IProgress<RunProgress>? progress, CancellationToken cancellation)
    {
        var simulation = run.Simulation;
        for (long batch = FewestSteps; ;)
        {
            var next = Look(run);
            if (run.Failures.Any)
                return;
            progress?.Report(new(simulation.Steps, run.LastStep, simulation.Time, simulation.LeafCount));
            if (run.IsAtEnd)
                break;
            if (simulation.Setup.Ranks.Any(cancellation.IsCancellationRequested))
                throw new OperationCanceledException(cancellation);

            // A remainder of less than a batch is taken along, so that it needs no pass of its own.
            var (gap, start) = (next - simulation.Steps, Stopwatch.GetTimestamp());
            var count = gap < 2 * batch ? gap : batch;
            simulation.Step(count);
            var fitting = count * SecondsInBatch / Math.Max(Stopwatch.GetElapsedTime(start).TotalSeconds, 1e-6);
            batch = RunContext.RoundUp(simulation.Setup.Ranks.Min((long)Math.Clamp(fitting, 1, 4096)), FewestSteps);
        }

        run.EnsureFinite();
    }

    /// <returns>The next step at which anything is due.</returns>
    private static long Look(RunContext run)
    {
        var (step, next) = (run.Simulation.Steps, run.LastStep);
        foreach (var observer in run.Observers)
        {
            if (observer.LastSeen < step && (run.IsAtEnd || observer.NextStep(run, step) <= step))
            {
                if (run.IsAtEnd)
                    run.EnsureFinite();
                if (run.Failures.Try(static look => look.observer.Observe(look.run), (observer, run)))
                    observer.LastSeen = step;
                else
                    run.HasTornState |= !observer.MayFollowCheckpoint;
            }

            next = Math.Min(next, observer.NextStep(run, step + 1));
        }

        return Math.Max(next, step + 1);
    }

    private static void Finish(RunContext run)
    {
        foreach (var observer in run.Observers)
            run.Failures.Try(observer.Finish, run);
        if (!run.IsAborted)
            run.Failures.ThrowIfAny();
    }
}

/// <summary>How far a run is.</summary>
/// <param name="Step">The steps taken.</param>
/// <param name="LastStep">The step at which it ends.</param>
/// <param name="Time">The time reached.</param>
/// <param name="Leaves">The leaves of the mesh.</param>
public readonly record struct RunProgress(long Step, long LastStep, double Time, long Leaves);
