namespace MrLbm.Cli;

/// <summary>What a study says in words.</summary>
internal static class StudyText
{
    /// <summary>The tolerances that a mean distance stays within.</summary>
    private const int Promised = 5;

    private const double RoundOff = 1e-10;

    /// <summary>A run, with the errors of the moment in which δ / E is largest.</summary>
    public static string Line(Study study, StudyRun run)
    {
        var errors = run.Errors.MaxBy(errors => errors.Perturbation / errors.Reference ?? 0);
        string?[] parts =
        [
            run.Status == StudyRun.Done ? null : run.Status.Replace('_', ' '),
            run.Cost is { } cost ? $"CR {cost.Compression:F1} %, ACR {cost.MeanCompression:F1} %" : null,
            errors?.Perturbation is { } delta ? $"in {errors.Name} delta {delta:0.00e+0}" : null,
            errors?.Reference is { } error ? $"E {(run.IsEstimated ? "about " : "")}{error:0.00e+0}" : null,
            run.Errors.Max(each => each.Share) is { } share ? $"mean distance {share:0.0e+0} of the range" : null,
        ];
        return $"{study.Label(run)}: {string.Join(", ", parts.OfType<string>())}. {run.Note}".TrimEnd();
    }

    /// <summary>The observed orders and the choices of a threshold, as far as the study varies their keys.</summary>
    public static IEnumerable<string> Conclusions(Study study)
    {
        foreach (var runs in study.Varies(Variation.MaxLevel) ? study.Along(Variation.MaxLevel) : [])
        {
            foreach (var moment in study.Moments)
            {
                if (string.Join("; ", Orders(study, runs, moment)) is { Length: > 0 } orders)
                    yield return $"{Prefix(runs.Key)}observed order of {moment}, level by level: {orders}.";
            }
        }

        foreach (var runs in study.Varies(study.ThresholdKey) ? study.Along(study.ThresholdKey) : [])
            yield return Prefix(runs.Key) + Choice(study, runs);

        var missed = study.Runs.Count(
            run => run.Errors.Any(errors => errors.Share > Promised * run.Mesh.Tolerance + RoundOff));
        if (missed > 0)
        {
            yield return $"{missed} of {study.Runs.Count} runs ended more than {Promised} tolerances from the uniform "
                + "run. A flow that amplifies disturbances does so: compare its means, not its states.";
        }

        var changed = study.Runs.Count(run => !run.Case.IsUniform && run.Cost?.UniformSteps > 0);
        if (changed > 0)
        {
            yield return $"{changed} of {study.Runs.Count} runs took steps on the uniform lattice, where "
                + $"{study.ThresholdName} has no effect. "
                + "To measure the adapted mesh alone, add --set mesh.adapt=every-step.";
        }
    }

    private static string Prefix(string label) => label.Length == 0 ? "" : $"{label}: ";

    private static IEnumerable<string> Orders(Study study, IEnumerable<StudyRun> runs, string moment)
    {
        (string Name, Func<MomentErrors, double?> Error)[] kinds =
            [("adaptive", errors => errors.Adaptive), ("reference", errors => errors.Reference)];
        foreach (var (name, error) in kinds)
        {
            var orders = runs.OrderBy(run => run.Mesh.MaxLevel).Skip(1)
                .Select(run => study.Order(run, moment, error)).ToList();
            if (orders.Exists(order => order is not null))
                yield return $"{name} {string.Join(", ", orders.Select(order => order is null ? "-" : $"{order:F2}"))}";
        }
    }

    private static string Choice(Study study, IEnumerable<StudyRun> runs)
    {
        var name = study.ThresholdName;
        var bound = $"a tenth of {(runs.First().IsEstimated ? "the estimated " : "")}E";
        if (Study.Choose(runs) is not { Cost: { } cost } chosen)
        {
            return runs.Min(Study.WorstShare) is { } share
                ? $"no {name} here keeps delta below {bound}; at best it is {share:G2} E. Try smaller ones."
                : $"no run has both delta and E, so no {name} is chosen.";
        }

        var more = runs.All(run => run.Threshold <= chosen.Threshold) ? " A larger one may do too." : "";
        return $"{name} = {study.ValueOf(chosen, study.ThresholdKey)} is the largest that keeps delta below {bound}. "
            + $"It saves {cost.MeanCompression:F1} % of the cell updates, and took {cost.Elapsed.TotalSeconds:G2} s "
            + $"against {cost.ReferenceElapsed.TotalSeconds:G2} s on the uniform mesh.{more}";
    }
}
