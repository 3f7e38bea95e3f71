using MrLbm.Benchmarks.Speed;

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
        Markdown.Header("Workload", "Double (s)", "Single (s)", "Gain", "Mesh, double (MB)", "Single (MB)", "Phases");
        foreach (var workload in workloads)
        {
            var @case = workload.Load();
            using Simulation doubles = @case.Start(), singles = @case.InSingle().Start();
            for (var turn = 1; turn <= Turns; turn++)
            {
                doubles.Step(@case.Steps * turn / Turns - doubles.Steps);
                singles.Step(doubles.Steps - singles.Steps);
            }

            var phases = doubles.PhaseTimes.Join(singles.PhaseTimes, own => own.Name, other => other.Name,
                (own, other) => $"{own.Name} {own.Time.TotalSeconds:F1} to {other.Time.TotalSeconds:F1}");
            Markdown.Row(
                workload.Name, $"{doubles.Elapsed.TotalSeconds:F1}", $"{singles.Elapsed.TotalSeconds:F1}",
                $"{doubles.Elapsed / singles.Elapsed:F2}", $"{doubles.Bytes / 1e6:F0}", $"{singles.Bytes / 1e6:F0}",
                string.Join(", ", phases));
        }
    }
}
