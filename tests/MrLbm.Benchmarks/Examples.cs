using MrLbm.Cli;

namespace MrLbm.Benchmarks;

internal static class Examples
{
    /// <summary>An example's case, with settings as <c>--set</c> takes them.</summary>
    public static Case Load(string name, params string[] settings) =>
        Case.Load(Path.Combine(AppContext.BaseDirectory, "examples", name + ".toml"), settings);

    public static Case InSingle(this Case @case) =>
        @case with { Setup = @case.Setup with { Mesh = @case.Setup.Mesh with { Precision = Precision.Single } } };

    public static Case OnThreads(this Case @case, int threads) =>
        @case with { Setup = @case.Setup with { Threads = threads } };
}
