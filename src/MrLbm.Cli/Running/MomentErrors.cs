namespace MrLbm.Cli;

/// <summary>The errors of one conserved moment, where they are known.</summary>
/// <param name="Name">The moment.</param>
/// <param name="Perturbation">The paper's δ: the run against the reference scheme.</param>
/// <param name="Adaptive">Its e: the run against the exact solution.</param>
/// <param name="Reference">Its E: the reference scheme against the exact solution.</param>
internal sealed record MomentErrors(string Name, double? Perturbation, double? Adaptive, double? Reference)
{
    /// <summary>The moments that have an error, now. <paramref name="reference"/> has taken as many steps.</summary>
    /// <exception cref="SetupException">The exact solution is not finite.</exception>
    public static IReadOnlyList<MomentErrors> Measure(Case @case, Simulation simulation, Simulation? reference)
    {
        var exact = @case.Exact?.At(simulation.Time);
        var perturbation = reference is null ? null : Errors.Between(simulation, reference);
        var adaptive = exact is null ? null : Errors.Against(simulation, exact);
        var uniform = exact is null || reference is null ? null : Errors.Against(reference, exact);
        return [.. @case.Scheme.Describe().Conserved
            .Select((moment, index) => @case.Exact?.Moments.Contains(moment.Name) == true
                ? new MomentErrors(moment.Name, perturbation?[index], adaptive?[index], uniform?[index])
                : new MomentErrors(moment.Name, perturbation?[index], null, null))
            .Where(errors => errors.Known().Any())];
    }

    /// <summary>The errors that are known, under their keys in <c>summary.json</c>.</summary>
    public IEnumerable<(string Key, double Value)> Known() =>
        new (string Key, double? Value)[]
        {
            ("perturbation", Perturbation), ("adaptive", Adaptive), ("reference", Reference),
        }
            .Where(error => error.Value is not null)
            .Select(error => (error.Key, error.Value!.Value));
}
