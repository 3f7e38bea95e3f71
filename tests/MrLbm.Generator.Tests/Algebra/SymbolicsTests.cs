using CsCheck;
using MrLbm.Algebra;

namespace MrLbm.Generator.Tests;

public class SymbolicsTests
{
    private static readonly Dictionary<string, double> Point = new() { ["x"] = 0.83, ["y"] = 1.29 };

    private readonly Symbolics algebra = new();
    private readonly Dictionary<string, Atom> symbols;

    public SymbolicsTests() =>
        symbols = Point.Keys.ToDictionary(name => name, name => algebra.Symbol(name, Dependence.State));

    [Fact]
    public void ConvertingExpandingAndPrintingKeepTheValue() => Assert.All(Formulas(), text =>
    {
        var (value, expected) = (Convert(text), PlainFormula.Value(text, Point));
        var tolerance = 1e-10 * (1 + Math.Abs(expected));
        Assert.Equal(expected, Evaluate(value), tolerance);
        Assert.Equal(expected, Evaluate(new Substitution(algebra, [], expand: true).Apply(value)), tolerance);
        Assert.Equal(expected, PlainFormula.Value(value.ToString(), Point), tolerance);
    });

    [Fact]
    public void ADerivativeIsTheSlope() => Assert.All(Formulas(), text =>
    {
        const double Step = 1e-6;
        var slope = (At(Step) - At(-Step)) / (2 * Step);
        Assert.Equal(
            slope, Evaluate(new Derivative(algebra, symbols["x"]).Of(Convert(text))), 1e-6 * (1 + Math.Abs(slope)));

        double At(double shift) =>
            PlainFormula.Value(text, new Dictionary<string, double>(Point) { ["x"] = Point["x"] + shift });
    });

    [Theory]
    [InlineData("0.1 + 0.2 - 3/10", "0")]
    [InlineData("(2*x + 2*y) / (x + y)", "2")]
    [InlineData("1 - x^2 / (3 * y)", "1 - x^2 / (3 * y)")]
    [InlineData("x^1.5", "sqrt(x)^3")]
    public void ValuesAreExactAndPrintAsFormulas(string text, string printed) =>
        Assert.Equal(printed, Convert(text).ToString());

    private static IEnumerable<string> Formulas()
    {
        var random = new RandomSchemes(new PCG(1, 11));
        return Enumerable.Range(0, 300).Select(_ => random.Formula(["x", "y"], 3));
    }

    private static double Evaluate(Polynomial value) => new Evaluation(symbol => Point[symbol.Name]).Of(value);

    private Polynomial Convert(string text) => algebra.Convert(
        FormulaParser.Parse(text), use => use.Name == "pi" ? algebra.Call(Operation.Pi) : symbols[use.Name]);
}
