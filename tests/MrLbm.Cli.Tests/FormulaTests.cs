using CsCheck;
using MrLbm.Algebra;

namespace MrLbm.Cli.Tests;

public sealed class FormulaTests
{
    private static readonly Dictionary<string, Expression> Names =
        new() { ["x"] = Expression.X, ["y"] = Expression.Y, ["t"] = Expression.Time };

    [Theory]
    [InlineData("-x^2 + y / t", -8.875)]
    [InlineData("2^x^2 - y", 511.5)]
    [InlineData("(x < 3) + 2 * (x <= 3) + 4 * (x > y) + 8 * (y >= x)", 6)]
    [InlineData("(x == 3 && y != 0.5) + 2 * (x < 0 || y)", 2)]
    [InlineData("if(x - 3, 1, max(min(x, t), y)) * sign(-y)", -3)]
    [InlineData("sqrt(t) + abs(y - x) + floor(-y)", 3.5)]
    [InlineData("log(exp(x)) + sin(y)^2 + cos(y)^2 + tan(y) * cos(y) / sin(y) + tanh(100 * x)", 6)]
    [InlineData("if(x > 0, 1, log(-x))", 1)]
    public void KnownValues(string formula, double expected) =>
        Assert.Equal(expected, new FormulaProgram([Read(formula, Names)]).At(new Point(3, 0.5), 4), 1e-14);

    [Fact]
    public void ABatchASinglePointAndConstantsGiveTheSameValues()
    {
        var operators = Gen.OneOf<string>("+ - * / ^ < <= > >= == != && ||".Split(' '));
        var functions = Gen.OneOf<string>("- sin cos tan exp log sqrt abs sign tanh floor".Split(' '));
        var leaf = Gen.OneOf<string>("x", "y", "t", "h", "2", "0", "0.5");
        var formula = Enumerable.Range(0, 3).Aggregate(leaf, (inner, _) => Gen.OneOf(
            inner,
            Gen.Select(inner, operators, inner, (a, symbol, b) => $"({a} {symbol} {b})"),
            Gen.Select(functions, inner, (name, a) => $"({name}({a}))"),
            Gen.Select(Gen.OneOf<string>("min", "max"), inner, inner, (name, a, b) => $"{name}({a}, {b})"),
            Gen.Select(inner, inner, inner, (a, b, c) => $"if({a}, {b}, {c})")));
        var x = Enumerable.Range(0, 301).Select(index => (index - 150) / 4.0).ToArray();
        var y = Enumerable.Range(0, 301).Select(index => index / 50 - 2.0).ToArray();
        var random = new PCG(1, 3);
        for (var trial = 0; trial < 300; trial++)
        {
            var texts = formula.Array[2].Generate(random, null, out _);
            var terms = WithHelper(texts, Names);
            var batch = new double[2 * x.Length];
            new FormulaProgram(terms).Run(new Points(x, y, y), 1.5, batch);
            var single = new FormulaProgram([terms[1]]);
            for (var index = 0; index < x.Length; index += 25)
            {
                var folded = WithHelper(texts, new()
                {
                    ["x"] = Expression.Constant(x[index]),
                    ["y"] = Expression.Constant(y[index]),
                    ["t"] = Expression.Constant(1.5),
                });
                Assert.Equal((folded[0].Number, folded[1].Number), (batch[index], batch[x.Length + index]));
                Assert.Equal(folded[1].Number, single.At(new Point(x[index], y[index]), 1.5));
            }
        }

        static Expression[] WithHelper(string[] texts, Dictionary<string, Expression> names)
        {
            var helper = Read(texts[0], new(names) { ["h"] = names["x"] });
            return [helper, Read(texts[1], new(names) { ["h"] = helper })];
        }
    }

    [Fact]
    public void ALongChainOfHelpersIsComputedOnce()
    {
        var step = FormulaParser.Parse("(h + h) / 2 + 1");
        var last = Enumerable.Range(0, 50_000)
            .Aggregate(Expression.X, (helper, _) =>
                Expression.Of(step, new Dictionary<string, Expression> { ["h"] = helper }));

        Assert.Equal(50_003, new FormulaProgram([last]).At(new Point(3), 0));
    }

    [Theory]
    [InlineData("x * y", false)]
    [InlineData("x * sin(t)", true)]
    public void AFaceIsSteadyUnlessItsFormulaHasTheTime(string formula, bool expected) =>
        Assert.Equal(expected, Read(formula, Names).DependsOnTime);

    private static Expression Read(string formula, Dictionary<string, Expression> names) =>
        Expression.Of(FormulaParser.Parse(formula), names);
}
