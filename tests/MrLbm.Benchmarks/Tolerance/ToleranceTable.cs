namespace MrLbm.Benchmarks.Tolerance;

/// <summary>The distance to the uniform run in tolerances, and the leaves beside those of the best epsilon.</summary>
internal static class ToleranceTable
{
    private const double Promised = 5;

    /// <summary>The tolerance whose leaves are compared.</summary>
    private const double Usual = 1e-3;

    private static readonly double[] Tolerances = [1e-2, Usual, 1e-4, 1e-5];

    /// <returns>Whether every distance is within the promise.</returns>
    public static bool Print(IEnumerable<ToleranceCase> cases)
    {
        var rows = cases.Select(each => Cores.Start(() => Measure(each))).ToList();
        Markdown.Header(
            ["Case", .. Tolerances.Select(each => $"{each:0e0}"), $"Leaves at {Usual:0e0}", "Best epsilon's"]);
        foreach (var row in rows)
            Markdown.Row(row.Result.Cells);
        return rows.TrueForAll(row => row.Result.Holds);
    }

    private static (string[] Cells, bool Holds) Measure(ToleranceCase each)
    {
        var @case = each.Load();
        using var uniform = @case.ToUniform().Start();
        uniform.Step(@case.Steps);

        var (cells, holds, usual) = (new List<string> { each.Name }, true, default(Result));
        foreach (var tolerance in Tolerances)
        {
            var everyStep = Run($"mesh.tolerance={tolerance}", "mesh.adapt=every-step");
            var auto = Run($"mesh.tolerance={tolerance}", "mesh.adapt=auto");
            cells.Add($"{everyStep.Distance / tolerance:0.00}, {auto.Distance / tolerance:0.00}");
            holds &= Math.Max(everyStep.Distance, auto.Distance) <= Promised * tolerance;
            usual = tolerance == Usual ? everyStep : usual;
        }

        return ([.. cells, $"{usual.Leaves:F1} %", $"{FewestLeavesFor(usual.Distance):F1} %"], holds);

        // Bisects the exponent of epsilon, down to steps of 7 %.
        double FewestLeavesFor(double distance)
        {
            var (fine, coarse, fewest) = (-16.0, 0.0, 100.0);
            while (coarse - fine > 0.04)
            {
                var middle = (fine + coarse) / 2;
                var result = Run($"mesh.epsilon={Math.Pow(10, middle)}", "mesh.adapt=every-step");
                if (result.Distance <= distance)
                    (fine, fewest) = (middle, Math.Min(fewest, result.Leaves));
                else
                    coarse = middle;
            }

            return fewest;
        }

        Result Run(params string[] settings)
        {
            using var simulation = each.Load(settings).Start();
            simulation.Step(@case.Steps);
            var shares = Errors.Between(simulation, uniform)
                .Zip(uniform.Ranges(), (distance, range) => range > 0 ? distance / (@case.Volume * range) : 0);
            return new(shares.Max(), 100 - simulation.MeanCompression);
        }
    }

    /// <param name="Distance">The largest mean distance of a conserved moment, over its range.</param>
    /// <param name="Leaves">Their mean, in per cent of the finest cells.</param>
    private readonly record struct Result(double Distance, double Leaves);
}
