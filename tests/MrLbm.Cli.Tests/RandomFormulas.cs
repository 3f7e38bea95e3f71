using CsCheck;

namespace MrLbm.Cli.Tests;

internal static class RandomFormulas
{
    /// <summary>Formulas with all operators and functions, nested up to three deep.</summary>
    public static Gen<string> Of(params string[] leaves)
    {
        var operators = Gen.OneOf<string>("+ - * / ^ < <= > >= == != && ||".Split(' '));
        var functions = Gen.OneOf<string>("- sin cos tan exp log sqrt abs sign tanh floor".Split(' '));
        return Enumerable.Range(0, 3).Aggregate(Gen.OneOf<string>(leaves), (inner, _) => Gen.OneOf(
            inner,
            Gen.Select(inner, operators, inner, (a, symbol, b) => $"({a} {symbol} {b})"),
            Gen.Select(functions, inner, (name, a) => $"({name}({a}))"),
            Gen.Select(Gen.OneOf<string>("min", "max"), inner, inner, (name, a, b) => $"{name}({a}, {b})"),
            Gen.Select(inner, inner, inner, (a, b, c) => $"if({a}, {b}, {c})")));
    }
}
