using System.Globalization;
using MrLbm.Generator.Lowering;

namespace MrLbm.Generator.Emitting;

/// <summary>Names the fields of the struct of constants, as kernels ask for them.</summary>
internal sealed class ConstantTable
{
    private readonly Identifiers names = new([]);
    private readonly Dictionary<string, string> copies = [];
    private readonly Dictionary<Value, string> origins = [];
    private readonly Dictionary<string, string> remainders = [];

    /// <summary>The fields that follow from the computed ones at once, each with its formula.</summary>
    public List<(string Field, string Formula)> Derived { get; } = [];

    /// <summary>Those of them that are 0 once the populations count from a state of rest.</summary>
    public List<string> Remainders { get; } = [];

    /// <summary>Field i is <c>Origin{i}</c>.</summary>
    public List<Value> Origins { get; } = [];

    /// <summary>A literal, for code whose type of number is open.</summary>
    public string Literal(double number)
    {
        var digits = Math.Abs(number).ToString("G4", CultureInfo.InvariantCulture);
        var name = string.Concat(digits.Select(letter => char.IsLetterOrDigit(letter) ? letter : '_'));
        return Derive(copies, (number < 0 ? "MinusN" : "N") + name, CodeWriter.Number(number));
    }

    public string Negated(int constant) => Derive(copies, $"MinusC{constant}", $"-k.C{constant}");

    /// <summary>What is left of a field's number, where an origin may have taken it.</summary>
    public string Remainder(string field)
    {
        var isNew = !remainders.ContainsKey(field);
        var remainder = Derive(remainders, $"{field.Substring("k.".Length)}Left", field);
        if (isNew)
            Remainders.Add(remainder);
        return remainder;
    }

    public string Origin(Value origin)
    {
        if (origins.TryGetValue(origin, out var field))
            return field;
        Origins.Add(origin);
        return origins[origin] = $"k.Origin{Origins.Count - 1}";
    }

    private string Derive(Dictionary<string, string> known, string name, string formula)
    {
        if (known.TryGetValue(formula, out var field))
            return field;
        Derived.Add((names.Claim(name), formula));
        return known[formula] = $"k.{Derived[Derived.Count - 1].Field}";
    }
}
