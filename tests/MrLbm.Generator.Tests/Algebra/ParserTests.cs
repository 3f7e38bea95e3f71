using System.Globalization;
using CsCheck;
using MrLbm.Algebra;

namespace MrLbm.Generator.Tests;

public class ParserTests
{
    private static readonly Dictionary<string, double> Names = new() { ["ρ"] = 2, ["e"] = 5 };

    [Theory]
    [InlineData("2^3^2", 512)]
    [InlineData("-2^2", -4)]
    [InlineData("2^-1 * 6", 3)]
    [InlineData("2 ** 3", 8)]
    [InlineData("8 / 4 / 2 - 3 - 1", -3)]
    [InlineData("\u2212ρ \u2013 1", -3)]
    [InlineData("1e-3 * 2E+3 + .5 + 1. + e", 8.5)]
    [InlineData("1 || 0 && 0", 1)]
    [InlineData("1 + 1 < 3 && 2 >= 2", 1)]
    [InlineData("if(ρ != 2, 7, max(1,\n2))", 2)]
    public void AFormulaHasItsUsualValue(string text, double value) =>
        Assert.Equal(value, PlainFormula.Value(text, Names));

    [Theory]
    [InlineData("0,5 * u", "0,5", "decimal comma")]
    [InlineData("sqrt(1,5)", "sqrt(1,5)", "decimal comma")]
    [InlineData("2 u", "u", "Expected an operator")]
    [InlineData("a * (b + c", "(", "never closed")]
    [InlineData("a +", "+", "after '+'")]
    [InlineData(" ", "", "empty")]
    [InlineData("a < b < c", "<", "do not chain")]
    [InlineData("sqr(a)", "sqr", "Did you mean sqrt?")]
    [InlineData("a = b", "=", "'=='")]
    [InlineData("u²", "²", "x^2")]
    [InlineData("1e999999", "1e999999", "exponent")]
    [InlineData("2e308", "2e308", "below")]
    public void AFaultNamesItsCharactersAndItsCause(string text, string characters, string cause)
    {
        var fault = Assert.Throws<FormulaException>(() => FormulaParser.Parse(text));
        Assert.Equal(characters, fault.Range.Of(text));
        Assert.Contains(cause, fault.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("(", 3000)]
    [InlineData("-", 3000)]
    [InlineData("a^", 3000)]
    [InlineData("a+", 3000)]
    [InlineData("sin(", 2000)]
    [InlineData("a+", 1_000_000)]
    public void LongInputIsRefused(string piece, int times) => Assert.Equal(FormulaFault.Limit,
        Assert.Throws<FormulaException>(() => FormulaParser.Parse(string.Concat(Enumerable.Repeat(piece, times)) + "a"))
            .Fault);

    [Fact]
    public void RandomTextGivesATreeOrAFaultWithinIt()
    {
        var pieces = Gen.OneOf(
            "a ρ 1 0 2.5 1e e9 . , ( ) [ ] + - * / ^ ** < = ! && | if( min( sin ² \u2212 \n".Split(' '));
        var text = Gen.OneOf(Gen.String, pieces.Array[0, 8].Select(parts => string.Concat(parts)));
        var random = new PCG(1, 7);
        Assert.All(Enumerable.Range(0, 5000).Select(_ => text.Generate(random, null, out var _)), formula =>
        {
            TextRange range;
            try
            {
                range = FormulaParser.Parse(formula).Range;
            }
            catch (FormulaException fault)
            {
                range = fault.Range;
            }

            Assert.InRange(range.Start, 0, range.End);
            Assert.InRange(range.End, 0, formula.Length);
        });
    }

    [Fact]
    public void NumbersAreExactAndRoundToTheNearestDouble()
    {
        Assert.Equal(new Rational(1, 10), ((NumberSyntax)FormulaParser.Parse("0.1")).Exact);
        Assert.All(Gen.Double[1e-300, 1e300].Array[2000].Generate(new PCG(1, 3), null, out _), value => Assert.Equal(
            value, ((NumberSyntax)FormulaParser.Parse(value.ToString("R", CultureInfo.InvariantCulture))).Value));
    }

    [Theory]
    [InlineData("gama", "gamma")]
    [InlineData("lamdba", "lambda")]
    [InlineData("e", "E")]
    [InlineData("k", null)]
    [InlineData("pressure", null)]
    public void OnlyANearNameIsSuggested(string name, string? nearest) =>
        Assert.Equal(nearest, Spelling.Nearest(name, ["gamma", "lambda", "E", "s"]));
}
