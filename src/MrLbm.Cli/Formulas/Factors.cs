namespace MrLbm.Cli;

/// <summary>A formula as a product, which equals it to round-off.</summary>
/// <param name="Profile">It has no time in it.</param>
/// <param name="InTime">It has no position in it.</param>
internal sealed record Factors(Expression Profile, Expression InTime)
{
    private static readonly Expression One = Expression.Constant(1);

    /// <summary>Sorts the factors of products and quotients. Null if one of them has both position and time.</summary>
    public static Factors? Of(Expression formula) => Of(formula, []);

    // A square has the same term twice, so without a memory nested squares would take exponential time.
    private static Factors? Of(Expression formula, Dictionary<Expression, Factors?> known)
    {
        if (!formula.DependsOnTime)
            return new(formula, One);
        if (!formula.DependsOnPosition)
            return new(One, formula);
        if (!known.TryGetValue(formula, out var factors))
            known[formula] = factors = OfOperands(formula, known);
        return factors;
    }

    private static Factors? OfOperands(Expression formula, Dictionary<Expression, Factors?> known)
    {
        var operation = formula.Opcode;
        if (operation is not (Opcode.Negate or Opcode.Multiply or Opcode.Divide) ||
            Of(formula.Operands[0], known) is not { } first || Of(formula.Operands[^1], known) is not { } last)
            return null;

        return operation == Opcode.Negate
            ? first with { Profile = Expression.Apply(operation, first.Profile) }
            : new(Expression.Apply(operation, first.Profile, last.Profile),
                Expression.Apply(operation, first.InTime, last.InTime));
    }
}
