namespace MrLbm.Cli;

/// <summary>The runs of a sweep, and what follows from them.</summary>
internal sealed record Study(IReadOnlyList<Variation> Variations, IReadOnlyList<StudyRun> Runs)
{
    /// <summary>The share of E that δ may have.</summary>
    public const double Share = 0.1;

    // A moment that stays 0 has errors of round-off alone, whose ratio says nothing.
    private const double RoundOff = 1e-10;

    public IReadOnlyList<string> Moments =>
        [.. Runs.SelectMany(run => run.Case.Scheme.Describe().Conserved).Select(moment => moment.Name).Distinct()];

    /// <summary>The key of the runs' <see cref="StudyRun.Threshold"/>.</summary>
    public string ThresholdKey => HasTolerance ? Variation.Tolerance : Variation.Epsilon;

    /// <summary>That key without its table.</summary>
    public string ThresholdName => HasTolerance ? "tolerance" : "epsilon";

    public bool HasTolerance => Runs[0].Mesh.Tolerance is not null;

    public bool Varies(string key) => Variations.Any(variation => variation.Key == key && variation.Values.Count > 1);

    public string ValueOf(StudyRun run, string key) =>
        Variations.Zip(run.Values).First(pair => pair.First.Key == key).Second;

    /// <summary>A run's values, such as <c>s = 1.5, epsilon = 1e-4</c>, but for one key.</summary>
    public string Label(StudyRun run, string? without = null) => string.Join(", ", Variations.Zip(run.Values)
        .Where(pair => pair.First.Key != without).Select(pair => $"{pair.First.ShortKey} = {pair.Second}"));

    /// <summary>The runs that differ in this key alone, by their label.</summary>
    public IEnumerable<IGrouping<string, StudyRun>> Along(string key) => Runs.GroupBy(run => Label(run, key));

    /// <summary>The largest δ / E among a run's moments; null if it is not known.</summary>
    public static double? WorstShare(StudyRun run)
    {
        var known = run.Errors.Where(errors => errors is { Perturbation: not null, Reference: not null }).ToList();
        var floor = RoundOff * known.Max(errors => errors.Reference);
        return known.Max(errors =>
            errors.Perturbation == 0 ? 0 : errors.Perturbation / Math.Max(errors.Reference!.Value, floor!.Value));
    }

    /// <summary>The run with the largest threshold that keeps δ below its share of E, in every moment.</summary>
    public static StudyRun? Choose(IEnumerable<StudyRun> runs) =>
        runs.Where(run => WorstShare(run) < Share).MaxBy(run => run.Threshold);

    /// <summary>The order at which an error fell from the next coarser run to this one.</summary>
    public double? Order(StudyRun run, string moment, Func<MomentErrors, double?> error)
    {
        if (!Varies(Variation.MaxLevel))
            return null;
        var label = Label(run, Variation.MaxLevel);
        var coarser = Runs
            .Where(other => other.Mesh.MaxLevel < run.Mesh.MaxLevel && Label(other, Variation.MaxLevel) == label)
            .MaxBy(other => other.Mesh.MaxLevel);
        return coarser?.ErrorsOf(moment) is { } before && run.ErrorsOf(moment) is { } now
            && error(before) / error(now) is > 0 and < double.PositiveInfinity and var fall
                ? Math.Log2(fall) / (run.Mesh.MaxLevel - coarser.Mesh.MaxLevel)
                : null;
    }
}
