using System.Globalization;
using nietras.SeparatedValues;

namespace MrLbm.Cli;

/// <summary>A study as CSV files, with a row for each run and conserved moment.</summary>
internal static class StudyTables
{
    /// <summary><c>study.csv</c>: the results at the end.</summary>
    public static void WriteResults(Study study, Stream stream)
    {
        StudyRun?[] chosen = study.Varies(study.ThresholdKey)
            ? [.. study.Along(study.ThresholdKey).Select(Study.Choose)]
            : [];
        Write(stream,
            from run in study.Runs
            from moment in run.Case.Scheme.Describe().Conserved
            let errors = run.ErrorsOf(moment.Name)
            select Row(study, run,
                ("status", run.Status),
                ("steps", run.Cost?.Steps),
                ("t", run.Cost?.Time),
                ("leaves", run.Cost?.Leaves),
                ("compression", run.Cost?.Compression),
                ("mean_compression", run.Cost?.MeanCompression),
                ("seconds", run.Cost?.Elapsed.TotalSeconds),
                ("reference_seconds", run.Cost?.ReferenceElapsed.TotalSeconds),
                ("moment", moment.Name),
                ("perturbation", errors?.Perturbation),
                ("adaptive", errors?.Adaptive),
                ("reference", errors?.Reference),
                ("reference_is_estimated", run.IsEstimated),
                ("ratio", errors?.Reference / errors?.Perturbation),
                ("adaptive_order", study.Order(run, moment.Name, errors => errors.Adaptive)),
                ("reference_order", study.Order(run, moment.Name, errors => errors.Reference)),
                ("chosen", chosen.Contains(run)),
                ("note", run.Note),
                ("share", errors?.Share)));
    }

    /// <summary><c>history.csv</c>: the errors over time.</summary>
    public static void WriteHistory(Study study, Stream stream) => Write(stream,
        from run in study.Runs
        from point in run.History
        from errors in point.Errors
        select Row(study, run,
            ("t", point.Time),
            ("leaves", point.Leaves),
            ("moment", errors.Name),
            ("perturbation", errors.Perturbation),
            ("adaptive", errors.Adaptive),
            ("reference", errors.Reference)));

    public static void Write(Stream stream, IEnumerable<IEnumerable<(string Column, object? Value)>> rows)
    {
        using var text = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
        using var writer = Sep.New(',').Writer(options => options with { Escape = true }).To(text, leaveOpen: true);
        foreach (var cells in rows)
        {
            using var row = writer.NewRow();
            foreach (var (column, value) in cells)
                row[column].Set(Text(value));
        }
    }

    private static IEnumerable<(string, object?)> Row(Study study, StudyRun run, params (string, object?)[] cells) =>
        study.Variations.Zip(run.Values, (variation, value) => (variation.Key, (object?)value)).Concat(cells);

    // A spreadsheet would compute a value such as -x^2, unless an apostrophe marks it as text.
    private static string Text(object? value) => value switch
    {
        bool flag => flag ? "true" : "false",
        double number when !double.IsFinite(number) => "",
        string and ['=' or '+' or '-' or '@', ..] and var text when !double.TryParse(text, out _) => $"'{text}",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };
}
