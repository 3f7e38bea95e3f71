namespace MrLbm.Cli;

/// <summary>Takes a simulation to its last step.</summary>
internal static class TimeLoop
{
    // A uniform mesh takes several steps in one pass over its memory.
    private const int StepsAtOnce = 16;

    public static void Run(Simulation simulation, long steps, string label, Terminal terminal)
    {
        using var progress = new ProgressDisplay(terminal, label, steps);
        while (simulation.Steps < steps)
        {
            simulation.Step(Math.Min(StepsAtOnce, steps - simulation.Steps));
            progress.Report(simulation.Steps, simulation.Time, simulation.LeafCount);
        }

        simulation.EnsureFinite();
    }
}
