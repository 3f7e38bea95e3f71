namespace MrLbm.Generator.Lowering;

/// <summary>Turns exact values into floating-point operations.</summary>
internal sealed class KernelBuilder
{
    private readonly ValueTable table = new();
    private readonly Dictionary<Atom, Value> atoms = [];
    private readonly List<Polynomial>? constants;
    private readonly Products products;

    private KernelBuilder(KernelPlan plan, List<Polynomial>? constants)
    {
        this.constants = constants;
        for (var i = 0; i < plan.Inputs.Count; i++)
            (atoms[plan.Inputs[i]] = table.Leaf(ValueKind.Input, i)).Label = (plan.Inputs[i].Name, null);
        for (var i = 0; i < plan.Reloads.Count; i++)
            atoms[plan.Reloads[i]] = table.Leaf(ValueKind.Reload, i);

        var outputs = plan.Outputs.OfType<Polynomial>().ToList();
        var computed = Atom.Within(outputs, atom => !Varies(atom) || atom.Operation == Operation.Symbol);
        var sums = outputs.Concat(computed.SelectMany(atom => atom.Operands));
        products = new Products(
            table, atoms, sums.SelectMany(sum => sum.Terms, (_, term) => term.Monomial.Where(Varies)));
        foreach (var atom in computed)
            atoms[atom] = Call(atom);
    }

    /// <summary>Lowers a plan.</summary>
    /// <param name="plan">What to compute.</param>
    /// <param name="constants">
    /// The values that are computed once per run, to which this adds what it needs. With null, the inputs are the
    /// parameters and the kernel computes everything.
    /// </param>
    public static Kernel Build(KernelPlan plan, List<Polynomial>? constants)
    {
        var builder = new KernelBuilder(plan, constants);
        var outputs = plan.Outputs.Select(output => output is null ? null : builder.Sum(output)).ToList();
        foreach (var label in plan.Labels)
            builder.Attach(label);
        return Scheduler.Schedule(outputs);
    }

    private bool Varies(Atom atom) => constants is null || atom.IsState;

    // Constant factors are left to the users of a value, so a variable often holds a multiple of what it is named for.
    private void Attach(Label label)
    {
        if (label.Value.Terms is not [var term]
            || products.Find(term.Monomial.Where(Varies)) is not { Label: null } value)
            return;

        var factor = new Term(1, term.Monomial.Where(Varies)) / term;
        var size = (Polynomial)(factor with { Coefficient = factor.Coefficient.Abs() });
        var meaning = FormulaParser.IsName(label.Meaning) || factor == (Polynomial)1
            ? label.Meaning
            : $"({label.Meaning})";
        var scaling = size == 1 ? "" : $" * {size}".Replace("* 1 /", "/");
        var comment = (factor.Coefficient.Sign < 0 ? "-" : "") + meaning + scaling;
        value.Label = (label.Name, comment == label.Name ? null : comment);
    }

    private Value Call(Atom atom)
    {
        var conditions = atom.Operation switch { Operation.And or Operation.Or => 2, Operation.If => 1, _ => 0 };
        var operands = atom.Operands.Select((each, i) => i < conditions ? Condition(each) : Sum(each)).ToArray();
        return atom.Operation switch
        {
            Operation.Group => operands[0],
            Operation.Pi => Literal(Math.PI),
            Operation.Sign => IfLess(Literal(0), operands[0], 1, IfLess(operands[0], Literal(0), -1, operands[0])),
            _ => table.Call(atom.Operation, operands),
        };

        Value IfLess(Value a, Value b, int then, Value otherwise) =>
            table.Call(Operation.If, table.Call(Operation.Less, a, b), Literal(then), otherwise);
    }

    // A condition on parameters alone is stored as 1 or 0.
    private Value Condition(Polynomial condition) =>
        Sum(condition) is var value && value.IsCondition ? value : table.Call(Operation.NotEqual, value, Literal(0));

    // Terms whose coefficients differ only in sign share a multiplication: c x - c y is c (x - y).
    private Value Sum(Polynomial sum)
    {
        var parts = sum.Collect(Varies)
            .GroupBy(term => term.Coefficient * SignOf(term.Coefficient))
            .Select(like => Part(like.Key, [.. like.Select(term => (SignOf(term.Coefficient), term.Monomial))]))
            .ToList();
        if (parts.Count == 0)
            return Literal(0);

        // With a part that is no product first, every product can be fused with its addition.
        var lead = parts.OrderBy(part => part.Coefficient != 1 && part.Value is not null)
            .ThenBy(part => part.Sign < 0).ThenBy(part => part.Value?.Kind == ValueKind.Multiply).First();
        if (lead.Sign < 0 && lead.Coefficient == 1 && lead.Value is not null && parts.Exists(part => part.Sign > 0))
            lead = parts.Find(part => part.Sign > 0);
        parts.Remove(lead);
        return parts.Aggregate(Scale(lead.Coefficient * lead.Sign, lead.Value),
            (total, part) => Add(total, part.Sign, Scale(part.Coefficient, part.Value)));
    }

    private (int Sign, Polynomial Coefficient, Value? Value) Part(
        Polynomial coefficient, List<(int Sign, Monomial Monomial)> terms)
    {
        if (terms is [{ Monomial.IsOne: true } alone])
            return (alone.Sign, coefficient, null);

        var values = terms.Select(term => (term.Sign, Value: products.Of(term.Monomial)))
            .OrderBy(term => term.Sign < 0).ThenBy(term => term.Value.Kind == ValueKind.Multiply).ToList();
        var (sign, first) = values[0];
        var sum = values.Skip(1).Aggregate(first, (total, term) => Add(total, term.Sign * sign, term.Value));
        return (sign, coefficient, sum);
    }

    private Value Add(Value total, int sign, Value term) =>
        table.Apply(sign > 0 ? ValueKind.Add : ValueKind.Subtract, total, term);

    private Value Scale(Polynomial coefficient, Value? value)
    {
        if (value is null)
            return Coefficient(coefficient);
        if (coefficient == -1)
            return table.Apply(ValueKind.Negate, value);
        return coefficient == 1 ? value : table.Apply(ValueKind.Multiply, Coefficient(coefficient), value);
    }

    private Value Coefficient(Polynomial coefficient)
    {
        if (coefficient.AsRational is { } number)
            return Literal(number.ToDouble());
        if (!constants!.Contains(coefficient))
            constants.Add(coefficient);
        return table.Leaf(ValueKind.Constant, constants.IndexOf(coefficient));
    }

    private Value Literal(double number) => table.Leaf(ValueKind.Literal, number);

    private static int SignOf(Polynomial coefficient) => coefficient.Terms[0].Coefficient.Sign;
}
