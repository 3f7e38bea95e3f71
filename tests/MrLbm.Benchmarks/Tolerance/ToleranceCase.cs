using MrLbm.Cli;

namespace MrLbm.Benchmarks.Tolerance;

/// <summary>A case on which a tolerance is tried: one of the folder Cases, or else an example.</summary>
internal sealed record ToleranceCase(string Name, string File, params string[] Settings)
{
    public static IReadOnlyList<ToleranceCase> All { get; } =
    [
        new("Sod, 1D", "sod", "mesh.max_level=11"),
        new("Burgers' hat, 1D", "paper/test-5"),
        new("Burgers' sawtooth, 1D", "sawtooth"),
        new("Dam break, 1D", "paper/dam-break-d1q3"),
        new("Sound of 1e-6, five times round a ring, 1D", "sound-1d"),
        new("Heat, level 9, 1D", "heat", "mesh.max_level=9"),
        new("Heat at 300 K, 2D", "heat-2d"),
        new("Lax–Liu 3, 2D", "lax-liu-3", "mesh.max_level=8"),
        new("Sound of 1e-6, 2D", "sound-2d"),
        new("Cavity, Re 100, 2D", "flows/cavity", "time.end=3"),
        new("Taylor–Green, 2D", "flows/taylor-green", "parameters={ lambda = 10, nu = 0.002 }", "time.end=1"),
        new("Creeping flow past a grain, from rest, 2D", "grain"),
        new("That flow, 1,000 times weaker than gravity", "grain", "parameters.gy=-1e-5", "boundary.y=wall"),
        new("A bubble 0.1 % lighter than its atmosphere, 2D", "bubble"),
        new("Blast, 3D", "blast-3d", "mesh.max_level=6", "time.end=0.12"),
        new("Sound of 1e-6, 3D", "sound-3d"),
    ];

    /// <summary>The case on one thread. It keeps its tree: the uniform lattice has no error to show.</summary>
    public Case Load(params string[] more)
    {
        var own = Path.Combine(AppContext.BaseDirectory, "Tolerance", "Cases", File + ".toml");
        string[] settings = [.. Settings, .. more];
        var @case = Path.Exists(own) ? Case.Load(own, settings) : Examples.Load(File, settings);
        return @case with { Setup = @case.Setup with { Threads = 1, MayLeaveTree = false } };
    }
}
