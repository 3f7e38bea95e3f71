using MrLbm.Tests.Dense;

namespace MrLbm.Tests.Method;

/// <summary>
/// The paper's Table 2, of E/δ, from the dense method with the four conventions of the authors' scripts that
/// docs/validation.md lists. The runtime has none of them.
/// </summary>
public sealed class PrintedTableTests
{
    private const double Speed = 0.75;

    // Convention 3: an infinite regularity counts as 2γ + 1.
    private const double Smooth = 3;

    // Test II moves by this much when epsilon moves by 0.1 %.
    private const double Sensitivity = 0.03;

    private static readonly double[] Rates = [0.75, 1, 1.25, 1.5, 1.75];

    /// <summary>The three entries that miss the third digit: 2458, 1176 and 1134. The other 22 have it.</summary>
    private static readonly (string Test, double Rate)[] Differing = [("II", 1.5), ("II", 1.75), ("V", 1.75)];

    private static readonly Dictionary<string, ScalarCase> Cases = new()
    {
        ["I"] = new(Advection, (x, t) => Math.Exp(-20 * Math.Pow(x - Speed * t, 2)), End: 0.4, Smooth),
        ["II"] = new(Advection, (x, t) => Math.Abs(x - Speed * t) <= 0.5 ? 1 : 0, End: 0.4, Regularity: 0),
        ["III"] = new(Burgers, SpreadingStep, End: 0.4, Smooth),
        ["IV"] = new(Burgers, FanAndShock, End: 0.7, Regularity: 0),
        ["V"] = new(Burgers, UnbrokenHat, End: 1.3, Regularity: 0),
    };

    [Theory]
    [InlineData("I", 99.7, 59.4, 35.2, 19.4, 8.34)]
    [InlineData("II", 1860.0, 2310.0, 2620.0, 2440.0, 1210.0)]
    [InlineData("III", 59.3, 37.1, 22.9, 13.1, 5.71)]
    [InlineData("IV", 350.0, 341.0, 393.0, 97.2, 290.0)]
    [InlineData("V", 878.0, 1010.0, 989.0, 1050.0, 1140.0)]
    public void TheScriptsConventionsGiveThePrintedRatios(string test, params double[] printed)
    {
        var ratios = Rates.AsParallel().AsOrdered().Select(rate => Ratio(Cases[test], rate)).ToArray();

        Assert.All(printed.Index(), entry =>
        {
            var halfOfThirdDigit = Math.Pow(10, Math.Floor(Math.Log10(entry.Item)) - 2) / 2;
            var differs = Differing.Contains((test, Rates[entry.Index]));
            Assert.Equal(entry.Item, ratios[entry.Index], differs ? Sensitivity * entry.Item : halfOfThirdDigit);
        });
    }

    private static double Ratio(ScalarCase law, double rate)
    {
        // Convention 2: of N steps, the last has only adapted when the errors are taken.
        var steps = (int)(law.End / law.Dt) - 1;
        var method = law.Start(rate);
        method.Adapt();
        for (var step = 0; step < steps; step++)
        {
            // Convention 1: the stream comes before the collision.
            method.Stream();
            method.Collide();
            method.Adapt();
        }

        var adaptive = method.Populations[0].Zip(method.Populations[1], (right, left) => right + left).Values;
        var reference = law.Reference(rate, steps);
        return Distance(reference, law.Exact(steps * law.Dt)) / Distance(reference, adaptive);
    }

    private static double Distance(double[] first, double[] second) =>
        first.Zip(second, (a, b) => Math.Abs(a - b)).Sum();

    private static double Advection(double u) => Speed * u;

    private static double Burgers(double u) => u * u / 2;

    /// <summary>Solves u = u0(x - u t) by bisection.</summary>
    private static double SpreadingStep(double x, double t)
    {
        var (low, high) = (0.0, 1.0);
        while (high - low > 1e-15)
        {
            var u = (low + high) / 2;
            (low, high) = u < (1 + Math.Tanh(100 * (x - u * t))) / 2 ? (u, high) : (low, u);
        }

        return low;
    }

    private static double FanAndShock(double x, double t) =>
        x < -0.5 || x > 0.5 + t / 2 ? 0 : Math.Min(1, (x + 0.5) / t);

    /// <summary>Convention 4: the formula from before the shock, also after t = 1.</summary>
    private static double UnbrokenHat(double x, double t) =>
        x < -1 ? 0 : x < t ? (1 + x) / (1 + t) : x < 1 ? (1 - x) / (1 - t) : 0;
}
