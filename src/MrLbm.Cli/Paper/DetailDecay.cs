namespace MrLbm.Cli;

/// <summary>How the largest detail of a function of known smoothness falls with the level.</summary>
/// <param name="Name">The function's name.</param>
/// <param name="Derivatives">The number of its bounded derivatives, ν.</param>
/// <param name="Stencil">The prediction's.</param>
/// <param name="Largest">The largest detail on each level.</param>
internal sealed record DetailDecay(
    string Name, double Derivatives, int Stencil, IReadOnlyDictionary<int, double> Largest)
{
    public const string PartName = "details";

    /// <summary>The finest level that is reported.</summary>
    public const int LastLevel = 9;

    // The functions are sampled at points, which act as averages only on much coarser levels.
    private const int SampledLevel = 16;

    private static readonly (string Name, double Derivatives, string Formula)[] Functions =
    [
        ("pulse", double.PositiveInfinity, "exp(-20 * x^2)"),
        ("hat", 1, "max(0, 1 - abs(x))"),
        ("root", 0.5, "sqrt(max(0, 1 - abs(x)))"),
        ("box", 0, "abs(x) <= 0.5"),
    ];

    /// <summary>The fall from one level to the next that the theory gives.</summary>
    public double Expected => Math.Pow(2, Math.Min(Derivatives, 2 * Stencil + 1));

    /// <summary>The fall to the last level.</summary>
    public double Observed => Largest[LastLevel - 1] / Largest[LastLevel];

    /// <param name="load">Reads a scalar case on [-3, 3] with more settings.</param>
    public static IReadOnlyList<DetailDecay> Measure(Func<IEnumerable<string>, Case> load)
    {
        return [.. from stencil in Enumerable.Range(1, 2) from function in Functions select Of(function, stencil)];

        DetailDecay Of((string Name, double Derivatives, string Formula) function, int stencil)
        {
            using var simulation = load(
            [
                $"initial.u={function.Formula}", $"mesh.stencil={stencil}", "mesh.min_level=2",
                $"mesh.max_level={SampledLevel}",
            ]).Start();
            return new(function.Name, function.Derivatives, stencil, Smoothness.LargestDetails(simulation)
                .Where(level => level.Key <= LastLevel).ToDictionary(level => level.Key, level => level.Value[0]));
        }
    }

    public static void Write(IReadOnlyList<DetailDecay> decays, OutputFolder folder, Terminal terminal)
    {
        folder.Write("details.csv", stream => StudyTables.Write(stream,
            from decay in decays
            from level in decay.Largest
            select new (string, object?)[]
            {
                ("function", decay.Name), ("stencil", decay.Stencil), ("level", level.Key), ("detail", level.Value),
            }));
        folder.WritePicture("details.png", Draw, terminal);

        byte[] Draw() => Chart.Sheet(
            "The decay of details, for functions with ν bounded derivatives",
            [.. decays.GroupBy(decay => decay.Stencil).Select(ChartOf)]);
    }

    private static Chart ChartOf(IGrouping<int, DetailDecay> decays)
    {
        var chart = new Chart("level", "largest detail", $"stencil = {decays.Key}")
        {
            Places = [.. decays.First().Largest.Keys.Select(level => $"{level}")],
        };
        foreach (var (index, decay) in decays.Index())
        {
            chart.Add(index, $"{decay.Name}, ν = {(double.IsFinite(decay.Derivatives) ? decay.Derivatives : "∞")}",
                decay.Largest.Values.Select((detail, place) => ((double)place, (double?)detail)));
        }

        return chart;
    }
}
