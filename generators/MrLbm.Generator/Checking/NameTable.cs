using Microsoft.CodeAnalysis;
using MrLbm.Generator.Diagnostics;
using MrLbm.Generator.Reading;

namespace MrLbm.Generator.Checking;

/// <summary>The names of a scheme, and the values of formulas over them.</summary>
internal sealed class NameTable
{
    // Names become members, and metadata holds 1,023 bytes of one.
    private const int MaxNameLength = 200;

    private static readonly string[] AxisNames = ["X", "Y", "Z"];

    private readonly Symbolics algebra;
    private readonly FaultList faults;
    private readonly Dictionary<string, Meaning> entries = [];

    public NameTable(Symbolics algebra, FaultList faults, int dimension)
    {
        (this.algebra, this.faults) = (algebra, faults);
        Lambda = algebra.Symbol("lambda", Dependence.Scale);
        Dx = algebra.Symbol("dx", Dependence.Scale);
        Axes = [.. AxisNames.Take(dimension).Select(name => algebra.Symbol(name, Dependence.Parameter))];
        entries["lambda"] = new Meaning { Value = Lambda };
        entries["dx"] = new Meaning { Value = Dx };
        entries["dt"] = new Meaning { Value = algebra.Quotient(Dx, Lambda) };
        entries["pi"] = new Meaning { Value = algebra.Call(Operation.Pi) };
        foreach (var axis in Axes)
            entries[axis.Name] = new Meaning { Value = axis, Kind = NameKind.Velocity };
    }

    public Atom Lambda { get; }

    public Atom Dx { get; }

    /// <summary>X, Y and Z, as far as the scheme has them.</summary>
    public IReadOnlyList<Atom> Axes { get; }

    /// <summary>Declares a parameter or a moment.</summary>
    public Atom Declare(Field name, NameKind kind)
    {
        var symbol = algebra.Symbol(name.Text, kind == NameKind.Parameter ? Dependence.Parameter : Dependence.State);
        Add(name, new Meaning { Declared = name, Kind = kind, Value = symbol });
        return symbol;
    }

    /// <summary>Declares and reads all definitions, and returns those that depend on moments.</summary>
    public List<Definition> Define(IEnumerable<DeclaredAttribute> attributes)
    {
        var definitions = attributes.Select(each => (Name: each["name"], Formula: each["formula"]))
            .Select(each => (each.Name, each.Formula, Meaning: Add(each.Name, new Meaning { Declared = each.Name })))
            .Select(each => (each.Name, each.Formula, each.Meaning,
                Syntax: faults.Attempt(each.Formula.Place, () => FormulaParser.Parse(each.Formula.Text))))
            .ToList();
        foreach (var (_, _, entry, syntax) in definitions)
            entry.Awaited = syntax?.Names().Select(use => use.Name).ToList();

        foreach (var (_, formula, entry, syntax) in definitions.Where(each => each.Syntax is not null))
        {
            entry.Value = faults.Attempt(
                formula.Place, () => algebra.Group(Read(formula, syntax!, Usage.Definition, entry)));
            entry.Awaited = null;
        }

        return [.. definitions.Where(each => each.Meaning is { Value: not null, Kind: not NameKind.Parameter })
            .Select(each =>
                new Definition(each.Name.Text, each.Meaning.Value!, each.Meaning.Kind == NameKind.Conserved))];
    }

    /// <summary>The value of a whole argument, or null after an error.</summary>
    public Polynomial? Read(Field field, Usage usage) =>
        faults.Attempt(field.Place, () => Read(field, FormulaParser.Parse(field.Text), usage));

    /// <summary>The value of a part of an argument. It throws what <see cref="FaultList.Attempt"/> records.</summary>
    public Polynomial Read(Field field, Syntax syntax, Usage usage) => Read(field, syntax, usage, null);

    /// <summary>Warns of names that neither a formula nor the output uses.</summary>
    public void ReportUnused()
    {
        foreach (var entry in entries.Values.Where(entry => !entry.IsUsed && entry.Kind != NameKind.Conserved))
        {
            if (entry.Declared is { } name)
                faults.Add(Catalogue.UnusedName, name.Place, $"{name.Text} is never used.");
        }
    }

    private Polynomial Read(Field field, Syntax syntax, Usage usage, Meaning? defined)
    {
        var value = algebra.Convert(syntax, use =>
        {
            var entry = Resolve(use.Name, field.At(use.Range), usage, defined);
            if (defined is not null && entry.Kind > defined.Kind)
                defined.Kind = entry.Kind;
            return entry.Value ?? throw new FaultException(null);
        });

        var numbers = new Evaluation(_ => 1);
        var constants = value.Terms.Select(term => term with { Monomial = term.Monomial.Where(IsConstant) });
        return constants.All(term => Evaluation.IsFinite(numbers.Of(term))) ? value : throw Fail(
            Catalogue.Value, field.At(syntax.Range), "This holds a number that is infinite or not defined.");

        static bool IsConstant(Atom atom) => atom.Dependence == Dependence.Constant;
    }

    private Meaning Resolve(string name, FaultSite place, Usage usage, Meaning? defined)
    {
        if (!entries.TryGetValue(name, out var entry))
        {
            throw AxisNames.Contains(name)
                ? Fail(Catalogue.Dimension, place, $"The velocities are {Axes.Count}D, so there is no {name}.")
                : Fail(Catalogue.UnknownName, place, $"{name} is not declared.{Hint(name, usage)}");
        }

        entry.IsUsed = true;
        if (defined?.Declared?.Text is { } user && entry.Awaited is not null)
            throw Fail(Catalogue.DefinitionOrder, place, ExplainOrder(user, name));

        if (entry.Kind == NameKind.Parameter || usage.Allowed.Contains(entry.Kind))
            return entry;

        var verb = entry.Value?.AsAtom?.Name == name ? "is" : "depends on";
        throw entry.Kind switch
        {
            NameKind.Velocity => Fail(Catalogue.MisplacedName, place,
                $"{usage.Subject} cannot use {name}: only a moment's polynomial depends on the velocity."),
            NameKind.Relaxed when usage.Allowed.Contains(NameKind.Conserved) => Fail(Catalogue.NotConserved, place,
                $"{usage.Subject} cannot use {name}, which {verb} a moment that is not conserved. Only a rate can."),
            _ => Fail(Catalogue.MisplacedName, place,
                $"{usage.Subject} cannot use {name}, which {verb} a moment: M does not depend on the state."),
        };
    }

    private string Hint(string name, Usage usage) => Spelling.Hint(name == "λ" ? "lambda" : name, Usable(usage)) switch
    {
        "" when name is "x" or "y" or "z" or "t" => " A scheme is the same at every place and time.",
        var hint => hint,
    };

    private IEnumerable<string> Usable(Usage usage) => entries
        .Where(pair => pair.Value.Kind == NameKind.Parameter || usage.Allowed.Contains(pair.Value.Kind))
        .Select(pair => pair.Key);

    private string ExplainOrder(string user, string used)
    {
        if (PathFrom(used, user, []) is not { } cycle)
            return $"{used} is defined after {user}, which uses it. Move it up.";

        // The other links of the cycle then fail in silence.
        foreach (var link in cycle)
            entries[link].Awaited = null;
        return $"{user} is defined by itself: {user} -> {string.Join(" -> ", cycle)}.";
    }

    private List<string>? PathFrom(string name, string goal, HashSet<string> seen)
    {
        if (name == goal)
            return [name];
        var next = seen.Add(name) && entries.TryGetValue(name, out var entry) ? entry.Awaited : null;
        foreach (var used in next ?? [])
        {
            if (PathFrom(used, goal, seen) is { } rest)
                return [name, .. rest];
        }

        return null;
    }

    private Meaning Add(Field name, Meaning entry)
    {
        const string Rule = "use letters, digits and _, with no digit first";
        entries.TryGetValue(name.Text, out var known);
        var reserved = AxisNames.Contains(name.Text) || FormulaParser.Functions.ContainsKey(name.Text);
        if (name.Text.Length > MaxNameLength)
            faults.Add(Catalogue.Limit, name.Place, $"A name has at most {MaxNameLength} characters.");
        if (!FormulaParser.IsName(name.Text))
            faults.Add(Catalogue.InvalidName, name.Place, $"'{name.Line}' is not a name: {Rule}.");
        else if (reserved || known is { Declared: null })
            faults.Add(Catalogue.InvalidName, name.Place, $"{name.Text} is built in. Choose another name.");
        else if (known is not null)
            faults.Add(Catalogue.DuplicateName, name.Place, $"{name.Text} is declared twice.");
        else
            entries[name.Text] = entry;
        return entry;
    }

    private static FaultException Fail(DiagnosticDescriptor descriptor, FaultSite place, string message) =>
        new(new Fault(descriptor, place, message));

    private sealed class Meaning
    {
        /// <summary>Null for a name that is built in.</summary>
        public Field? Declared { get; init; }

        public NameKind Kind { get; set; }

        /// <summary>Null for a definition that is faulty or not read yet.</summary>
        public Polynomial? Value { get; set; }

        /// <summary>The names in a definition, until it has been read.</summary>
        public List<string>? Awaited { get; set; }

        public bool IsUsed { get; set; }
    }
}
