namespace MrLbm.Cli;

/// <summary><c>results.md</c>: the figures of <c>mrlbm paper</c>, beside those that the paper prints.</summary>
internal static class PaperTables
{
    private const double PaperEpsilon = 1e-4;
    private const string Rate = "parameters.s";

    // The paper's table of E/δ: a row for each test, and a column for each rate.
    private static readonly double[][] Printed =
    [
        [99.7, 59.4, 35.2, 19.4, 8.34],
        [1860, 2310, 2620, 2440, 1210],
        [59.3, 37.1, 22.9, 13.1, 5.71],
        [350, 341, 393, 97.2, 290],
        [878, 1010, 989, 1050, 1140],
    ];

    private static readonly string[] Numerals = ["I", "II", "III", "IV", "V"];

    public static string Of(IReadOnlyDictionary<string, Study> studies, IReadOnlyList<DetailDecay> decays) =>
        string.Join('\n', (IEnumerable<string>)
        [
            "# Results",
            .. Table("E/δ of tests I to V at epsilon = 1e-4", ScalarRatios(studies)),
            .. Table("E/δ of the dam break (paper: 1e4 to 1e6) and Sod (paper: 1e3 to 1e4) at epsilon = 1e-4",
                SystemRatios(studies)),
            .. Table("The decay of details", decays.Select(decay => new[]
            {
                ("function", decay.Name), ("stencil", $"{decay.Stencil}"), ("fall in theory", $"{decay.Expected:G4}"),
                ($"fall to level {DetailDecay.LastLevel}", $"{decay.Observed:G4}"),
            })),
            .. studies.SelectMany(study => Table($"{study.Key}: δ/epsilon (ACR)", Control(study.Value))),
            "",
        ]);

    private static IEnumerable<IEnumerable<(string, string)>> ScalarRatios(IReadOnlyDictionary<string, Study> studies)
    {
        foreach (var (test, numeral) in Numerals.Index())
        {
            foreach (var (suffix, source) in new[] { ("", "MrLbm"), ("-stencil-2", "MrLbm, stencil = 2") })
            {
                if (!studies.TryGetValue($"test-{test + 1}{suffix}", out var study))
                    continue;
                var row = AtPaperEpsilon(study)
                    .Select(run => (Column: $"s = {study.ValueOf(run, Rate)}", Ratio: Ratio(run, "u"))).ToList();
                if (suffix.Length == 0)
                {
                    yield return row.Zip(Printed[test], (cell, printed) => (cell.Column, $"{printed}"))
                        .Prepend(("source", "paper")).Prepend(("test", numeral));
                }

                yield return [("test", numeral), ("source", source), .. row];
            }
        }
    }

    private static IEnumerable<IEnumerable<(string, string)>> SystemRatios(
        IReadOnlyDictionary<string, Study> studies) =>
        from part in studies
        where part.Value.Varies(Rate) && part.Value.Moments.Count > 1
        from run in AtPaperEpsilon(part.Value)
        select part.Value.Moments.Select(moment => (moment, Ratio(run, moment)))
            .Prepend(("s", part.Value.ValueOf(run, Rate))).Prepend(("case", part.Key));

    // The largest δ among the moments, for each epsilon.
    private static IEnumerable<IEnumerable<(string, string)>> Control(Study study) =>
        from runs in study.Along(Variation.Epsilon)
        let chosen = Study.Choose(runs)
        select runs
            .Select(run => (study.ValueOf(run, Variation.Epsilon), run is { Status: StudyRun.Done, Cost: { } cost }
                ? $"{Figure(run.Errors.Max(errors => errors.Perturbation) / run.Mesh.Epsilon, 3)} "
                    + $"({cost.MeanCompression:F0} %)"
                : run.Status))
            .Prepend(("epsilon", runs.Key.Length > 0 ? runs.Key : "the example"))
            .Append(("largest with δ < E/10", chosen is null ? "none" : study.ValueOf(chosen, Variation.Epsilon)));

    private static IEnumerable<StudyRun> AtPaperEpsilon(Study study) =>
        study.Runs.Where(run => run.Mesh.Epsilon == PaperEpsilon);

    private static string Ratio(StudyRun run, string moment) => run.Status == StudyRun.Done
        ? Figure(run.ErrorsOf(moment)?.Reference / run.ErrorsOf(moment)?.Perturbation, 4)
        : run.Status;

    private static string Figure(double? value, int digits) =>
        value is { } known && double.IsFinite(known) ? known.ToString($"g{digits}", provider: null) : "";

    private static IEnumerable<string> Table(string title, IEnumerable<IEnumerable<(string Column, string Text)>> cells)
    {
        var rows = cells.Select(row => row.ToDictionary()).ToList();
        var columns = rows.SelectMany(row => row.Keys).Distinct().ToList();
        return rows is [] ? [] :
        [
            "", $"## {title}", "", Line(columns), Line(columns.Select(_ => "---")),
            .. rows.Select(row => Line(columns.Select(column => row.GetValueOrDefault(column, "")))),
        ];

        static string Line(IEnumerable<string> texts) => $"| {string.Join(" | ", texts)} |";
    }
}
