using System.Text;
using CsCheck;

namespace MrLbm.Generator.Tests;

/// <summary>Random valid declarations and formulas.</summary>
internal sealed class RandomSchemes(PCG random)
{
    /// <summary>A formula that is finite for all values of its names.</summary>
    public string Formula(string[] names, int depth)
    {
        if (depth == 0)
            return Pick([.. names, .. names, "2", "0.3", "1/3", "pi"]);

        var (a, b, c) = (Next(), Next(), Next());
        return Pick(
            $"{a} + {b}", $"{a} - {b}", $"{a} * {b}", $"{a} * {b} - 2 * {c}", $"-{a}", $"{a}^2", $"{a} / (2 + {b}^2)",
            $"sqrt(1 + {a}^2)", $"(2 + sin({a}))^1.7", $"(1 + {a}^2)^(-3/2)", $"(2 + cos({a}))^tanh({b})", $"abs({a})",
            $"exp(-{a}^2)", $"log(2 + {a}^2)", $"tan(tanh({a}))", $"min({a}, {b})", $"max({a}, {b})",
            $"sign({a} - 0.77) * {b}", $"floor({a} + 0.1234)", $"if({a} > 0.77, {b}, {c})", $"({a} <= 0.77) * {b}",
            $"if({a} < 0.77 && {b} >= 0.41 || {c} == 0.123, {b}, {a})", $"if({a} != 0.123, {b}, {c})");

        string Next() => $"({Formula(names, Below(2) == 0 ? depth - 1 : Below(depth))})";
    }

    /// <summary>The attributes of a scheme with the parameters a and b.</summary>
    public string Attributes()
    {
        var dimension = 1 + Below(3);
        var blocks = Enumerable.Range(0, 1 + Below(2)).Select(_ => Block(dimension)).ToList();
        var kept = blocks.ConvertAll(block => 1 + Below(Math.Min(2, block.Moments.Count - 1)));
        string[] state = [.. kept.SelectMany((count, b) => Enumerable.Range(0, count).Select(k => $"u{b}{k}"))];
        string[] names = [.. state, .. state, "a", "b", "d"];

        var text = new StringBuilder("[Parameter(\"a\", 0.7), Parameter(\"b\", 1.3), Parameter(\"lambda\", 1.5)]\n");
        Append("Define", ["d", $"{state[0]} * a + b * ({Formula([.. state, "lambda", "dt"], 2)})"]);
        foreach (var (b, (velocities, moments)) in blocks.Index())
        {
            var block = $", Block = {2 * b}";
            Append("Velocities", [velocities], block);
            foreach (var (k, moment) in moments.Index())
            {
                if (k < kept[b])
                {
                    var source = Below(4) == 0 ? $", Source = \"tanh({Formula(names, 1)})\"" : "";
                    Append("Conserved", [$"u{b}{k}", moment], block + source);
                    continue;
                }

                var equilibrium = Pick("0", $"lambda * {state[0]} / 3 + d", Formula(names, 1), Formula(names, 3));
                var rate = Pick("1", "1.5", "a", "b", "1 / (1/2 + a * dt)", "1 + sin(d) / 2", $"1 + tanh(m{b}{k}) / 2");
                Append("Relaxed", [moment, equilibrium, rate],
                    block + (rate.Contains('m') ? $", Name = \"m{b}{k}\"" : ""));
            }
        }

        return text.ToString();

        void Append(string kind, string[] arguments, string named = "") =>
            text.AppendLine(string.Concat("[", kind, "(\"", string.Join("\", \"", arguments), "\"", named, ")]"));
    }

    private (string Velocities, List<string> Moments) Block(int dimension) =>
        Below(3) == 0 ? ExplicitRows(dimension) : TensorProduct(dimension);

    // Powers up to n - 1 of n distinct speeds are independent, and stay so when they are shifted or scaled.
    private (string, List<string>) TensorProduct(int dimension)
    {
        List<string> velocities = [""], moments = ["1"];
        foreach (var axis in "XYZ"[..dimension])
        {
            var speeds = Distinct(axis == 'X' || velocities.Count < 5 ? 2 + Below(dimension == 1 ? 3 : 2) : 1);
            var factor = Pick($"{axis}", $"{axis}", $"({axis} / lambda)", $"({axis} - a)", $"((1 + b) * {axis})");
            velocities = [.. velocities.SelectMany(_ => speeds, (head, speed) => $"{head},{speed}")];
            moments = [.. moments.SelectMany(_ => speeds.Index(), (head, power) => $"{head} * {factor}^{power.Index}")];
        }

        return (string.Join(", ", velocities.Select(velocity => $"({velocity[1..]})")), moments);
    }

    // A dominant diagonal makes the rows independent.
    private (string, List<string>) ExplicitRows(int dimension)
    {
        var speeds = Distinct(2 + Below(3));
        var rows = speeds.Select((_, i) => "[" + string.Join(", ", speeds.Select((_, j) =>
            i == j ? Pick("7", "5 + b", "5 * lambda") : Pick("0", "1", "-1", "1/2", "a", "1 / b", "sqrt(2)"))) + "]");
        var others = string.Concat(Enumerable.Repeat(",1", dimension - 1));
        return (string.Join(", ", speeds.Select(speed => $"({speed}{others})")), [.. rows]);
    }

    private string[] Distinct(int count) => [.. "-3 -2 -1 0 1 2 3".Split(' ').OrderBy(_ => random.Next()).Take(count)];

    private int Below(int bound) => (int)random.Next((uint)bound);

    private string Pick(params string[] choices) => choices[Below(choices.Length)];
}
