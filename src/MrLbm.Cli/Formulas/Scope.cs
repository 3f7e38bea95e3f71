using MrLbm.Algebra;

namespace MrLbm.Cli;

/// <summary>
/// The names that a formula may use. Reads formulas and numbers; a wrong one is reported and gives null.
/// </summary>
internal sealed class Scope
{
    private static readonly Expression Unknown = Expression.Column(0);

    private readonly Dictionary<string, Expression> names;
    private readonly HashSet<string> used = [];
    private readonly Mistakes mistakes;

    public Scope(Mistakes mistakes) =>
        (this.mistakes, names) = (mistakes, new() { ["pi"] = Expression.Constant(Math.PI) });

    private Scope(Scope outer) =>
        (mistakes, names, IsIncomplete) = (outer.mistakes, new(outer.names), outer.IsIncomplete);

    /// <summary>
    /// Whether a scheme or a file that brings names could not be read, so that no name can be called wrong.
    /// </summary>
    public bool IsIncomplete { get; set; }

    /// <summary>
    /// Gives a name a meaning, or a new one. Null stands for a value whose mistake is already reported.
    /// </summary>
    public void Define(string name, Expression? term) => names[name] = term ?? Unknown;

    public void Define(string name, double? value) =>
        Define(name, value is { } known ? Expression.Constant(known) : null);

    public double? ValueOf(string name) => names[name] is { Opcode: Opcode.Constant } term ? term.Number : null;

    public bool IsUsed(string name) => used.Contains(name);

    public Scope Copy() => new(this);

    /// <summary>A copy that knows the position, and the time if it is given.</summary>
    public Scope InSpace(int dimension, Expression? time = null)
    {
        var inner = Copy();
        var axes = new[] { ("x", Expression.X), ("y", Expression.Y), ("z", Expression.Z) };
        foreach (var (name, term) in axes.Take(dimension))
            inner.Define(name, term);
        if (time is not null)
            inner.Define("t", time);
        return inner;
    }

    /// <summary>
    /// A number or a formula. <paramref name="later"/> are the names that the table has yet to define.
    /// </summary>
    public Expression? Formula(Entry? entry, ICollection<string>? later = null)
    {
        var term = Read(entry, later);
        return term is { Opcode: Opcode.Constant } && !double.IsFinite(term.Number) ? NotFinite(entry!) : term;
    }

    /// <summary>A finite number, written as one or as a formula of constants.</summary>
    public double? Number(Entry? entry, ICollection<string>? later = null) =>
        Formula(entry, later) is { Opcode: Opcode.Constant } term ? term.Number : null;

    public double? Positive(Entry? entry) => Checked(entry, number => number > 0, "above 0");

    public double? NotNegative(Entry? entry) => Checked(entry, number => number >= 0, "0 or more");

    public long? Count(Entry? entry, long max) => (long?)Checked(
        entry, number => double.IsInteger(number) && number >= 0 && number <= max, $"a whole number from 0 to {max}");

    /// <summary>A whole number whose range the runtime checks.</summary>
    public int? Integer(Entry? entry) =>
        (int?)Checked(entry, number => number == int.CreateSaturating(number), "a small whole number");

    /// <summary>A list of so many numbers, like <paramref name="example"/>.</summary>
    public double[]? Numbers(Entry? entry, int count, string example)
    {
        if (entry is null)
            return null;
        var items = entry.Value as List<Entry> ?? (count == 1 ? [entry] : null);
        if (items?.Count != count)
        {
            mistakes.Add(entry, $"must be a list of {count} number{(count == 1 ? "" : "s")}, as in {example}, not "
                + (items is null ? $"{entry.Describe()}." : $"of {items.Count}.")
                + (items?.Count > count ? " A decimal comma separates numbers: write a point." : ""));
            return null;
        }

        double[] numbers = [.. items.Select(item => Number(item)).OfType<double>()];
        return numbers.Length == count ? numbers : null;
    }

    private double? Checked(Entry? entry, Func<double, bool> holds, string what)
    {
        var number = Number(entry);
        if (number is null || holds(number.Value))
            return number;
        mistakes.Add(entry!, $"must be {what}, not {number}.");
        return null;
    }

    private Expression? Read(Entry? entry, ICollection<string>? later)
    {
        try
        {
            return entry?.Value switch
            {
                null => null,
                double number => Expression.Constant(number),
                string text when text.Contains(TextFile.Undecoded) => Wrong(entry, TextFile.UndecodedRemedy),
                string text => Resolve(FormulaParser.Parse(text), entry, later),
                _ => Wrong(entry, $"must be a number, or a formula in quotes, not {entry.Describe()}."),
            };
        }
        catch (FormulaException exception)
        {
            var where = $"(At character {exception.Range.Start + 1} of {entry!.Describe()}.)";
            return Wrong(entry, $": {exception.Message} {where}");
        }
    }

    private Expression? Resolve(Syntax syntax, Entry entry, ICollection<string>? later)
    {
        var mentioned = syntax.Names().Select(name => name.Name).Distinct().ToList();
        used.UnionWith(mentioned);
        if (mentioned.TrueForAll(name => names.GetValueOrDefault(name, Unknown) != Unknown))
            return Expression.Of(syntax, names);

        mistakes.Silence(entry.Key);
        foreach (var name in mentioned.Where(name => !IsIncomplete && !names.ContainsKey(name)).Take(5))
        {
            Wrong(entry, later?.Contains(name) == true
                ? $": {name} is used before it has a value. Define it on an earlier line."
                : $": {name} is not known here.{Section.Suggest(name, [.. names.Keys.Take(50)])}");
        }

        return null;
    }

    private Expression? NotFinite(Entry entry) => Wrong(entry, $"must be finite, and {entry.Describe()} is not.");

    private Expression? Wrong(Entry entry, string message)
    {
        mistakes.Add(entry, message);
        return null;
    }
}
