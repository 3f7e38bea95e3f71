using MrLbm.Cli;

namespace MrLbm.Benchmarks.Speed;

/// <summary>An example at one size, on some threads.</summary>
internal sealed record Workload(string Name, string Example, string[] Settings, int Threads = 1)
{
    public static IReadOnlyList<Workload> All { get; } =
    [
        .. Enumerable.Range(8, 4).Select(LaxLiu),

        // So fine a mesh needs more damping than the example's rates give to get to its end.
        new("lax-liu-3, level 12, first half", "lax-liu-3", ["mesh.max_level=12", "time.end=0.15"]),
        LaxLiu(10) with { Name = "lax-liu-3, level 10, 2 threads", Threads = 2 },
        new("sod, level 14", "sod", ["mesh.max_level=14"]),
        new("blast-3d, level 8, 200 steps", "blast-3d", ["mesh.max_level=8", "time.steps=200"]),
        new("uniform D2Q9, 2048²", "flows/taylor-green", ["mesh.min_level=11", "mesh.max_level=11", "time.steps=280"]),
        new("uniform D3Q19, 128³", "flows/taylor-green-3d", ["time.steps=140"]),
    ];

    public Case Load() => Examples.Load(Example, Settings).OnThreads(Threads);

    private static Workload LaxLiu(int level) =>
        new($"lax-liu-3, level {level}", "lax-liu-3", [$"mesh.max_level={level}"]);
}
