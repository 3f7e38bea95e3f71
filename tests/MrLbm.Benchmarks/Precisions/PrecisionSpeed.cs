using System.Runtime.CompilerServices;
using MrLbm.Benchmarks.Speed;
using MrLbm.Cli;
using MrLbm.Hardware;

namespace MrLbm.Benchmarks.Precisions;

/// <summary>Times workloads in both precisions. They take turns, so that a busy moment slows both alike.</summary>
internal static class PrecisionSpeed
{
    private const int Turns = 24;

    public static IReadOnlyList<Workload> All { get; } =
    [
        new("uniform D3Q19, 256³", "flows/taylor-green-3d", ["mesh.min_level=8", "mesh.max_level=8", "time.steps=168"]),
        .. Workload.All.Where(workload => workload.Name is "lax-liu-3, level 11" or "blast-3d, level 8, 200 steps"
            or "open cylinder, 2048 × 1024" or "uniform D3Q27, 128³, cumulants"),
        new("open cylinder at every step", "flows/vortex-street", [.. Workload.OpenCylinder, "time.steps=4800",
            "mesh={ unit = 0.4, min_level = 0, max_level = 7, epsilon = 1e-4 }"]),
    ];

    public static void Print(IEnumerable<Workload> workloads)
    {
        Markdown.Header("Work", "Double (s)", "Single (s)", "Gain", "Double (MB)", "Single (MB)", "Share");
        foreach (var workload in workloads)
        {
            var simulations = RunBoth(workload.Load());
            var (singleSeconds, singleBytes) = EndLast(simulations);
            var (doubleSeconds, doubleBytes) = EndLast(simulations);
            Markdown.Row(
                workload.Name, $"{doubleSeconds:F1}", $"{singleSeconds:F1}", $"{doubleSeconds / singleSeconds:F2}",
                $"{doubleBytes / 1e6:F0}", $"{singleBytes / 1e6:F0}", $"{singleBytes / doubleBytes:F2}");
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Stack<Simulation> RunBoth(Case @case)
    {
        var (doubles, singles) = (@case.Start(), @case.InSingle().Start());
        for (var turn = 1; turn <= Turns; turn++)
        {
            doubles.Step(@case.Steps * turn / Turns - doubles.Steps);
            singles.Step(doubles.Steps - singles.Steps);
        }

        return new([doubles, singles]);
    }

    /// <returns>The time of its steps, and all the memory that it held.</returns>
    private static (double Seconds, double Bytes) EndLast(Stack<Simulation> simulations)
    {
        var before = HeldBytes();
        return (DisposeLast(simulations), before - HeldBytes());
    }

    /// <summary>It is a call of its own, so that no reference outlives it.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double DisposeLast(Stack<Simulation> simulations)
    {
        using var simulation = simulations.Pop();
        return simulation.Elapsed.TotalSeconds;
    }

    private static long HeldBytes() => GC.GetTotalMemory(forceFullCollection: true) + NativeBlock.HeldBytes;
}
