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
        var formula = RandomFormulas.Of("x", "y", "t", "h", "2", "0", "0.5");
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
    [InlineData("x * y", true)]
    [InlineData("min(1, t)", true)]
    [InlineData("sin(pi / 2 * min(1, t / 2))^2 * 6 * y * (0.41 - y) / 0.41^2", true)]
    [InlineData("-(y * t)^2 / (x * (1 + t))", true)]
    [InlineData("y + t", false)]
    [InlineData("x * sin(y * t)", false)]
    public void AProductIsSplitIntoAProfileAndAFactorInTime(string text, bool isProduct)
    {
        var formula = Read(text, new(Names) { ["pi"] = Expression.Constant(Math.PI) });
        var factors = Factors.Of(formula);

        Assert.Equal(isProduct, factors is not null);
        if (factors is null)
            return;
        Assert.False(factors.Profile.DependsOnTime || factors.InTime.DependsOnPosition);
        Assert.Equal(At(formula), At(factors.Profile) * At(factors.InTime), 1e-15);

        static double At(Expression term) => new FormulaProgram([term]).At(new Point(3, 0.3), 0.7);
    }

    [Fact]
    public void NestedSquaresAreSplitOnceEach()
    {
        var nested = Enumerable.Range(0, 60).Aggregate("y * t", (inner, _) => $"({inner})^2");

        Assert.Equal(1, new FormulaProgram([Factors.Of(Read(nested, Names))!.InTime]).At(default, -1));
    }

    private static Expression Read(string formula, Dictionary<string, Expression> names) =>
        Expression.Of(FormulaParser.Parse(formula), names);
}
