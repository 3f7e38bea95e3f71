namespace MrLbm.Cli;

/// <summary>The errors of one conserved moment, where they are known.</summary>
/// <param name="Name">The moment.</param>
/// <param name="Perturbation">The paper's δ: the run against the reference scheme.</param>
/// <param name="Adaptive">Its e: the run against the exact solution.</param>
/// <param name="Reference">Its E: the reference scheme against the exact solution.</param>
internal sealed record MomentErrors(string Name, double? Perturbation, double? Adaptive, double? Reference)
{
    /// <summary>δ as a tolerance counts it: the mean distance, over the moment's range.</summary>
    public double? Share { get; init; }

    /// <summary>The observer that measures a case's errors; null if none can be known.</summary>
    public static ErrorHistory? History(Case @case, bool compare) => !compare && @case.Exact is null ? null : new()
    {
        StartReference = compare ? @case.ToUniform().Start : null,
        Exact = @case.Exact?.At,
        ExactMoments = @case.Exact?.Moments,
    };

    /// <summary>The moments that have an error in a sample.</summary>
    public static IReadOnlyList<MomentErrors> Of(Case @case, ErrorSample? sample) => sample is null ? [] :
    [
        .. @case.Scheme.Describe().Conserved
            .Select((moment, index) => new MomentErrors(moment.Name,
                IfKnown(sample.Perturbation[index]), IfKnown(sample.Adaptive[index]), IfKnown(sample.Reference[index])))
            .Where(errors => errors.Known().Any()),
    ];

    /// <summary>Likewise for a sample of the present state, and with a tolerance their <see cref="Share"/>.</summary>
    public static IReadOnlyList<MomentErrors> AtEnd(Case @case, ErrorSample? sample, Simulation simulation)
    {
        if (sample is null || @case.Setup.Mesh.Tolerance is null)
            return Of(@case, sample);

        var ranges = @case.Scheme.Describe().Conserved.Select(moment => moment.Name).Zip(simulation.Ranges())
            .ToDictionary();
        return [.. Of(@case, sample).Select(errors => ranges[errors.Name] > 0
            ? errors with { Share = errors.Perturbation / (@case.Volume * ranges[errors.Name]) }
            : errors)];
    }

    /// <summary>The errors that are known, under their keys in <c>summary.json</c>.</summary>
    public IEnumerable<(string Key, double Value)> Known() =>
        new (string Key, double? Value)[]
        {
            ("perturbation", Perturbation), ("adaptive", Adaptive), ("reference", Reference), ("share", Share),
        }
            .Where(error => error.Value is not null)
            .Select(error => (error.Key, error.Value!.Value));

    private static double? IfKnown(double error) => double.IsNaN(error) ? null : error;
}
