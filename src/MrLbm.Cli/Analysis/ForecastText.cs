namespace MrLbm.Cli;

/// <summary>What a run prints of its <see cref="Forecast"/>.</summary>
internal static class ForecastText
{
    public static Forecast Of(Case @case) => new(
        @case.Scheme, @case.Setup, @case.Initial, @case.Steps * @case.Setup.Mesh.Dx / @case.Scheme.GetParameters()[0]);

    public static void Print(Case @case, Terminal terminal, RunWarnings warnings)
    {
        var forecast = Of(@case);
        if (forecast.Mach is { } mach)
        {
            var rates = @case.Scheme.Describe().Relaxed.Select((moment, k) => Rate(moment.Rate, forecast.Rates[k]));
            terminal.Out.WriteLine($"Mach number {mach:G3}; relaxation rates {string.Join(", ", rates.Distinct())}");
        }

        warnings.Add(forecast.Warnings);
    }

    private static string Rate(string formula, double? value) =>
        value is null ? $"{formula} (depends on the state)"
        : double.TryParse(formula, out _) ? formula
        : $"{formula} = {value:G5}";
}
