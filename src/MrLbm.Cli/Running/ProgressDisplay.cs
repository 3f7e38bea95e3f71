using System.Diagnostics;

namespace MrLbm.Cli;

/// <summary>Shows how far a run is: a bar on a terminal, and otherwise lines that a log can hold.</summary>
/// <remarks>A short run shows nothing, and so does not pay for loading the library that draws the bar.</remarks>
internal sealed class ProgressDisplay(Terminal terminal, string label) : IProgress<RunProgress>, IDisposable
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private double nextSecond = terminal.IsInteractive ? 0.3 : 2;
    private ProgressBar? bar;

    /// <summary>Cheap enough to call after every step.</summary>
    public void Report(RunProgress value)
    {
        var (step, steps, time, leaves) = value;
        var seconds = clock.Elapsed.TotalSeconds;
        if (seconds < nextSecond)
            return;

        var state = $"t = {time:G4}, {leaves:N0} leaves";
        if (terminal.IsInteractive)
            (bar ??= new ProgressBar(steps)).Show(step, $"{label}: {state}");
        else
            terminal.Out.WriteLine($"{label}: step {step} of {steps} ({100 * step / Math.Max(steps, 1)} %), {state}");

        // Lines grow rarer, down to one a minute.
        nextSecond = seconds + (terminal.IsInteractive ? 0.1 : Math.Clamp(seconds / 4, 2, 60));
    }

    public void Dispose() => bar?.Dispose();
}
