namespace MrLbm.Algebra;

/// <summary>Makes values shorter to read. Kernels keep them as they were written.</summary>
public static class Simplification
{
    private const int PrintBudget = 5_000;

    /// <summary>A value with its groups multiplied out, and its fractions cancelled.</summary>
    public static Polynomial Expand(this Symbolics algebra, Polynomial value) =>
        algebra.Cancel(new Substitution(algebra, [], expand: true).Apply(value));

    /// <summary>A value as a formula, multiplied out if that is quick and makes it shorter.</summary>
    public static string Print(this Symbolics algebra, Polynomial value)
    {
        var (factored, expanded) = (value.ToString(), algebra.Try(PrintBudget, () => algebra.Expand(value).ToString()));
        return expanded?.Length < factored.Length && !expanded.Contains('…') ? expanded : factored;
    }

    /// <summary>A sum as one fraction, or null unless all of its terms are divided by the same sums.</summary>
    public static string? OverOneDenominator(this Polynomial value)
    {
        var denominators = value.Terms.Select(term => term.Monomial
            .Where(atom => atom.Operation == Operation.Group).Map(exponent => Math.Min(exponent, 0))).Distinct();
        return value.Terms.Count > 1 && denominators.ToList() is [{ IsOne: false } below]
            ? $"({value / new Term(1, below)}){((Polynomial)new Term(1, below)).ToString().TrimStart('1')}"
            : null;
    }

    /// <summary>Puts a sum over each of its denominators and cancels it, where that gives no more terms.</summary>
    public static Polynomial Cancel(this Symbolics algebra, Polynomial value)
    {
        foreach (var group in value.Atoms.Where(atom => atom.Operation == Operation.Group).Distinct().ToList())
        {
            var parts = value.Collect(atom => atom == group).ToList();
            var power = parts.Select(part => part.Monomial.ExponentOf(group)).Append(0).Min();
            var above = Polynomial.Sum(parts.Select(part => Enumerable
                .Repeat(group.Operands[0], part.Monomial.ExponentOf(group) - power)
                .Aggregate(part.Coefficient, algebra.MultiplyOut)));
            while (power < 0 && algebra.Divide(above, group.Operands[0], 2 * above.Terms.Count) is { } quotient)
                (above, power) = (quotient, power + 1);
            if (above.Terms.Count <= value.Terms.Count)
                value = above * algebra.Power(group, power);
        }

        return value;
    }

    /// <summary>The exact quotient, or null.</summary>
    /// <remarks>Exponents may be negative, so only a bound on the steps ends a division with a remainder.</remarks>
    internal static Polynomial? Divide(
        this Symbolics algebra, Polynomial rest, Polynomial divisor, int steps = int.MaxValue)
    {
        if (divisor.Terms is [var only])
            return rest / only;

        var quotient = new List<Term>();
        while (!rest.IsZero && quotient.Count < steps)
        {
            algebra.Spend(rest.Terms.Count);
            quotient.Add(rest.Terms[0] / divisor.Terms[0]);
            rest -= algebra.MultiplyOut(divisor, quotient[^1]);
        }

        return rest.IsZero ? Polynomial.Sum(quotient) : null;
    }
}
