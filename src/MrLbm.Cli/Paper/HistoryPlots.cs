using ScottPlot;

namespace MrLbm.Cli;

/// <summary>The paper's plots over time that a study lacks: the growth of δ, and the ratios of the errors.</summary>
internal static class HistoryPlots
{
    private const string TimeAxis = "time t";

    // Below this share of its last value, δ may be round-off, and E/δ would squeeze all else off the axis.
    private const double LeastShare = 1e-4;

    /// <summary>Draws the runs that were measured over time against an exact solution. They share an epsilon.</summary>
    public static void Write(Study study, string name, OutputFolder folder, Terminal terminal)
    {
        var runs = study.Runs.Where(run => StudyPlots.HasHistory(run) && !run.IsEstimated).ToList();
        Draw("growth.png", "δ and its bound C ε (n + 1)", moment => [Growth(study, runs, moment)]);
        Draw("ratios.png", "the ratios of the errors over time", moment => Ratios(study, runs, moment));

        void Draw(string file, string heading, Func<string, IEnumerable<Chart>> charts)
        {
            if (runs is not [{ Case.Output.Picture: true } first, ..])
            {
                File.Delete(folder.PathOf(file));
                return;
            }

            folder.WritePicture(file, Sheet, terminal);

            byte[] Sheet()
            {
                Chart[] all = [.. study.Moments.SelectMany(charts)];
                var title = $"{name}, ε = {first.Mesh.Epsilon:0.##e+0}: {heading}";
                return Chart.Sheet(title, all, columns: Math.Min(all.Length, 2));
            }
        }
    }

    /// <summary>
    /// The least C with δ ≤ C ε (n + 1) at every step n that was measured. That is the bound of the paper's
    /// Proposition 4.1 for a scheme that amplifies no difference. The paper gives no value for C.
    /// </summary>
    public static double BoundFactor(StudyRun run, string moment) =>
        Curve(run, moment, errors => errors.Perturbation).Max(point => point.Value / UnitBound(run, point.Time)) ?? 0;

    private static double UnitBound(StudyRun run, double time) =>
        run.Mesh.Epsilon * (run.Cost!.Steps * time / run.Cost.Time + 1);

    private static Chart Growth(Study study, List<StudyRun> runs, string moment)
    {
        // Where the first compression sets C, the bound is steep. It leaves the chart, and does not flatten δ.
        var largest = runs.SelectMany(run => Curve(run, moment, errors => errors.Perturbation / run.Mesh.Epsilon))
            .Max(point => point.Value);
        var chart = new Chart(TimeAxis, $"δ/ε of {moment}")
        {
            IsLogY = false,
            RangeY = largest is > 0 and { } top ? (0, 1.1 * top) : null,
        };
        foreach (var (index, run) in runs.Index())
        {
            var (factor, epsilon) = (BoundFactor(run, moment), run.Mesh.Epsilon);
            var label = $"{study.Label(run, Variation.Epsilon)}: C = {factor:G2}";
            var curve = Curve(run, moment, errors => errors.Perturbation / epsilon).ToList();
            var bound = curve.Select(point => (point.Time, (double?)(factor * UnitBound(run, point.Time) / epsilon)));
            chart.Add(index, label, curve);
            chart.Add(index, label, bound, LinePattern.Dashed);
        }

        chart.Key("measured", LinePattern.Solid);
        chart.Key("bound, least C", LinePattern.Dashed);
        return chart;
    }

    private static Chart[] Ratios(Study study, List<StudyRun> runs, string moment)
    {
        var toPerturbation = new Chart(TimeAxis, $"E/δ of {moment}");
        var toAdaptive = new Chart(TimeAxis, $"E/e of {moment}") { IsLogY = false };
        foreach (var (index, run) in runs.Index())
        {
            var label = study.Label(run, Variation.Epsilon);
            var floor = LeastShare * run.ErrorsOf(moment)?.Perturbation;

            // At the start E is 0, so both ratios begin a sample later.
            toPerturbation.Add(index, label, Curve(run, moment, errors =>
                errors.Perturbation > floor ? errors.Reference / errors.Perturbation : null).Skip(1));
            toAdaptive.Add(index, label, Curve(run, moment, errors => errors.Reference / errors.Adaptive).Skip(1));
        }

        return [toPerturbation, toAdaptive];
    }

    private static IEnumerable<(double Time, double? Value)> Curve(
        StudyRun run, string moment, Func<MomentErrors, double?> value) =>
        from point in run.History
        from errors in point.Errors
        where errors.Name == moment
        select (point.Time, value(errors));
}
