using ScottPlot;

namespace MrLbm.Cli;

/// <summary>The plots of a study: a chart for each conserved moment, and one of the compression.</summary>
internal static class StudyPlots
{
    private const int MostMoments = 8;
    private const int MostHistories = 7;

    /// <summary>δ, CR and ACR against epsilon, or against the tolerance and then as a share of the range.</summary>
    public static byte[] AgainstThreshold(Study study, string name)
    {
        var (axis, symbol) = study.HasTolerance ? ("tolerance", "tolerance") : ("threshold ε", "ε");
        var groups = study.Along(study.ThresholdKey).ToList();
        var chosen = groups.Select(Study.Choose).OfType<StudyRun>().ToList();
        var charts = new List<Chart>();
        foreach (var moment in study.Moments.Take(MostMoments))
        {
            var label = study.HasTolerance ? $"mean distance of {moment} / range" : $"perturbation δ of {moment}";
            var chart = new Chart(axis, label) { IsLogX = true };
            foreach (var (index, runs) in groups.Index())
                chart.Add(index, runs.Key, Points(runs, Perturbation));
            chart.Guide(study.HasTolerance ? symbol : "δ = ε", Points(study.Runs, run => run.Threshold).Distinct());
            chart.Ring($"largest {symbol}, δ < E/10", Points(chosen, Perturbation));
            charts.Add(chart);

            double? Perturbation(StudyRun run) =>
                study.HasTolerance ? run.ErrorsOf(moment)?.Share : run.ErrorsOf(moment)?.Perturbation;
        }

        charts.Add(Compression(new Chart(axis, "compression (%)") { IsLogX = true, IsLogY = false }, groups, Points));
        return Chart.Sheet($"{name}: perturbation and compression at the end", charts);

        static IEnumerable<(double, double?)> Points(IEnumerable<StudyRun> runs, Func<StudyRun, double?> value) =>
            runs.Select(run => (run.Threshold, value(run))).OrderBy(point => point.Threshold);
    }

    /// <summary>The errors at the end against the values of a key.</summary>
    public static byte[] AgainstKey(Study study, Variation variation, string name)
    {
        var groups = study.Along(variation.Key).ToList();
        var places = Places(study, variation);
        var charts = new List<Chart>();
        foreach (var moment in study.Moments.Take(MostMoments))
        {
            var chart = new Chart(variation.ShortKey, $"errors of {moment}") { Places = places };
            AddErrors(chart, study, groups.Select(runs =>
                (runs.Key, runs.OrderBy(PlaceOf).Select(run => (PlaceOf(run), run.ErrorsOf(moment))).ToList())));
            charts.Add(chart);
        }

        charts.Add(Compression(
            new Chart(variation.ShortKey, "compression (%)") { Places = places, IsLogY = false },
            groups,
            (runs, value) => runs.OrderBy(PlaceOf).Select(run => (PlaceOf(run), value(run)))));
        return Chart.Sheet($"{name}: errors and compression at the end", charts);

        double PlaceOf(StudyRun run) => places.IndexOf(
            variation.Key == Variation.MaxLevel ? $"{run.Mesh.MaxLevel}" : study.ValueOf(run, variation.Key));
    }

    /// <summary>The errors and CR over time. Of many runs, it shows those with the middle threshold.</summary>
    public static byte[] OverTime(Study study, string name)
    {
        var runs = study.Runs.Where(HasHistory).ToList();
        var thresholds = runs.Select(run => run.Threshold).Distinct().Order().ToList();
        if (runs.Count > MostHistories && runs.Count > thresholds.Count)
            runs = runs.FindAll(run => run.Threshold == thresholds[thresholds.Count / 2]);
        var common = runs.DistinctBy(run => run.Threshold).Count() == 1 ? study.ThresholdKey : null;

        var charts = new List<Chart>();
        foreach (var moment in study.Moments.Take(MostMoments))
        {
            var chart = new Chart("time t", $"errors of {moment}");
            AddErrors(chart, study, runs.Select(run => (study.Label(run, common), Significant(run.History
                .Select(point => (point.Time, point.Errors.FirstOrDefault(errors => errors.Name == moment)))))));
            charts.Add(chart);
        }

        var compression = new Chart("time t", "compression CR (%)") { IsLogY = false };
        foreach (var (index, run) in runs.Index())
        {
            // Before the first step, every finest cell counts as a leaf.
            compression.Add(index, study.Label(run, common), run.History.Skip(1)
                .Select(point => (point.Time, (double?)(100 - 100.0 * point.Leaves / run.History[0].Leaves))));
        }

        var at = common is null ? "" : $", {(study.HasTolerance ? "tolerance" : "ε")} = {runs[0].Threshold:0.##e+0}";
        return Chart.Sheet($"{name}: errors and compression over time{at}", [.. charts, compression]);
    }

    /// <summary>A run that diverged is not drawn over time: its errors would flatten all others.</summary>
    public static bool HasHistory(StudyRun run) => run is { Status: StudyRun.Done, History.Count: > 1 };

    // Levels are evenly spaced, so that the slope of an error is its order.
    private static List<string> Places(Study study, Variation variation)
    {
        var (first, last) = (study.Runs.Min(run => run.Mesh.MaxLevel), study.Runs.Max(run => run.Mesh.MaxLevel));
        return variation.Key == Variation.MaxLevel
            ? [.. Enumerable.Range(first, last - first + 1).Select(level => $"{level}")]
            : [.. variation.Values];
    }

    // The first steps may have errors of round-off, which would squeeze all others to the top of the axis.
    private static List<(double, MomentErrors?)> Significant(IEnumerable<(double Time, MomentErrors? Errors)> history)
    {
        var floor = 1e-4 * history.LastOrDefault().Errors?.Perturbation;
        return [.. history.Skip(1).Select(point => point.Errors?.Perturbation < floor
            ? (point.Time, point.Errors with { Perturbation = null })
            : point)];
    }

    private static void AddErrors(
        Chart chart, Study study, IEnumerable<(string Label, List<(double X, MomentErrors? Errors)> Points)> groups)
    {
        (string Name, LinePattern Pattern, Func<MomentErrors, double?> Error)[] kinds =
        [
            ("perturbation δ", LinePattern.Solid, errors => errors.Perturbation),
            ("adaptive e", LinePattern.Dotted, errors => errors.Adaptive),
            (study.Runs[0].IsEstimated ? "estimated E" : "reference E", LinePattern.Dashed, errors => errors.Reference),
        ];
        var curves = groups.ToList();
        foreach (var (name, pattern, error) in kinds)
        {
            foreach (var (index, (label, points)) in curves.Index())
                chart.Add(index, label, points.Select(point => (point.X, Of(point.Errors))), pattern);
            if (curves.Exists(curve => curve.Points.Exists(point => Of(point.Errors) > 0)))
                chart.Key(name, pattern);

            double? Of(MomentErrors? errors) => errors is null ? null : error(errors);
        }
    }

    private static Chart Compression(
        Chart chart,
        List<IGrouping<string, StudyRun>> groups,
        Func<IEnumerable<StudyRun>, Func<StudyRun, double?>, IEnumerable<(double, double?)>> points)
    {
        foreach (var (index, runs) in groups.Index())
        {
            chart.Add(index, runs.Key, points(runs, run => run.Cost?.Compression));
            chart.Add(index, runs.Key, points(runs, run => run.Cost?.MeanCompression), LinePattern.Dotted);
        }

        chart.Key("CR, at the end", LinePattern.Solid);
        chart.Key("ACR, on average", LinePattern.Dotted);
        return chart;
    }
}
