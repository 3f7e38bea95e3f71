using MrLbm.Cli;

namespace MrLbm.Benchmarks.Speed;

/// <summary>An example at one size, on some threads.</summary>
internal sealed record Workload(string Name, string Example, string[] Settings, int Threads = 1)
{
    private const string Walls = """boundary={ x = "wall", y = "wall", z = "wall" }""";

    /// <summary>Whole bodies far from every face, where the examples have a channel and a quarter.</summary>
    public static readonly string[] OpenCylinder =
    [
        "parameters={ lambda = 10, nu = 0.001 }",
        "domain={ x = [-1.4, 5], y = [-1.4, 1.8] }",
        "mesh={ unit = 0.4, min_level = 0, max_level = 7, tolerance = 3e-3 }",
        """boundary={ x_max = { type = "pressure", rho = 1 }, y = "slip" }""",
        """boundary.x_min={ type = "fixed", rho = 1, qx = 1, qy = 0 }""",
        "initial.qx=1",
        "time.end=2",
    ];

    private static readonly string[] OpenSphere =
        ["domain={ x = [-8, 24], y = [-8, 8], z = [-8, 8] }", "mesh.unit=2", "mesh.max_level=5", "time.steps=200"];

    public static IReadOnlyList<Workload> All { get; } =
    [
        .. Enumerable.Range(8, 5).Select(LaxLiu),
        LaxLiu(10) with { Name = "lax-liu-3, level 10, 2 threads", Threads = 2 },
        new("lax-liu-3, level 10, every step", "lax-liu-3", ["mesh.max_level=10", "mesh.adapt=every-step"]),
        new("sod, level 14", "sod", ["mesh.max_level=14"]),
        new("blast-3d, level 8, 200 steps", "blast-3d", ["mesh.max_level=8", "time.steps=200"]),
        new("open cylinder, 2048 × 1024", "flows/vortex-street", OpenCylinder),
        new("open sphere, 512 × 256², 200 steps", "flows/sphere", OpenSphere),
        new("uniform D2Q9, 2048²", "flows/taylor-green", ["mesh.min_level=11", "mesh.max_level=11", "time.steps=280"]),
        new("uniform D3Q19, 128³", "flows/taylor-green-3d", ["time.steps=140"]),
        new("uniform D3Q19, 128³, walls", "flows/taylor-green-3d", [Walls, "time.steps=140"]),
        new("uniform D3Q19, inlet and sphere", "flows/sphere", ["mesh.min_level=4", "time.steps=300"]),
        D3Q27("two rates", "navier-stokes-d3q27"),
        D3Q27("central moments", "navier-stokes-central-d3q27"),
        D3Q27("cumulants", "navier-stokes-cumulant-d3q27"),
        D3Q27("KBC", "navier-stokes-kbc-d3q27"),
    ];

    public Case Load() => Examples.Load(Example, Settings).OnThreads(Threads);

    private static Workload D3Q27(string collision, string scheme) => new(
        $"uniform D3Q27, 128³, {collision}",
        "flows/taylor-green-3d",
        [$"scheme={scheme}", "parameters={ lambda = 10, nu = 0.01 }", "time.steps=100"]);

    private static Workload LaxLiu(int level) =>
        new($"lax-liu-3, level {level}", "lax-liu-3", [$"mesh.max_level={level}"]);
}
