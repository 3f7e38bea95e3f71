using MrLbm.Cli;
using MrLbm.Hardware;

namespace MrLbm.Benchmarks.Speed;

/// <summary>Times each workload, and the same lattice without adaptation.</summary>
internal static class SpeedTable
{
    /// <summary>All uniform steps cost the same, so about this many cell updates stand for a whole run.</summary>
    private const double UniformUpdates = 5e8;

    public static void Print(IEnumerable<Workload> workloads)
    {
        Console.WriteLine(
            $"{Processor.WidestVectorBits}-bit vectors, {Environment.ProcessorCount} cores. " +
            $"One thread copies memory at {MemoryCopy.BytesPerSecond() / 1e9:F1} GB/s, reads and writes together.");

        var adaptive = new List<(string, Timing)>();
        Markdown.Header("Work", "Mean leaves", "Seconds", "Leaves, M/s", "Uniform cells, M/s", "Gain");
        foreach (var workload in workloads)
        {
            var @case = workload.Load();
            var run = Time(@case, @case.Steps);
            if (@case.IsUniform)
            {
                Markdown.Row(workload.Name, "", $"{run.Seconds:F2}", "", $"{run.Rate / 1e6:F0}", "");
                continue;
            }

            var steps = Math.Clamp((long)(UniformUpdates / run.Cells), 1, @case.Steps);
            var uniform = Time(@case.ToUniform(), steps).Rate;
            Markdown.Row(
                workload.Name,
                $"{run.Updates / @case.Steps:N0} ({(double)run.Updates / @case.Steps / run.Cells:P1})",
                $"{run.Seconds:F2}",
                $"{run.Rate / 1e6:F1}",
                $"{uniform / 1e6:F0}",
                $"{run.Cells * @case.Steps / uniform / run.Seconds:F1}");
            if (run.UniformSteps == 0)
                adaptive.Add((workload.Name, run));
        }

        if (adaptive is [_, ..])
            PrintPhases(adaptive);
    }

    private static void PrintPhases(List<(string Name, Timing Run)> runs)
    {
        var phases = runs.SelectMany(each => each.Run.Phases).Select(phase => phase.Name).Distinct().ToList();
        Markdown.Header(["Nanoseconds per leaf", .. phases, "all"]);
        foreach (var (name, run) in runs)
        {
            var seconds = phases.Select(phase =>
                run.Phases.Where(each => each.Name == phase).Sum(each => each.Time.TotalSeconds));
            Markdown.Row([name, .. seconds.Append(run.Seconds).Select(time => $"{1e9 * time / run.Updates:F1}")]);
        }
    }

    private static Timing Time(Case @case, long steps)
    {
        using var simulation = @case.Start();
        simulation.Step(steps);
        return new(
            simulation.FinestCellCount, simulation.LeafUpdates, simulation.UniformSteps,
            simulation.Elapsed.TotalSeconds, simulation.PhaseTimes);
    }

    private sealed record Timing(
        long Cells, long Updates, long UniformSteps, double Seconds, IReadOnlyList<PhaseTime> Phases)
    {
        public double Rate => Updates / Seconds;
    }
}
