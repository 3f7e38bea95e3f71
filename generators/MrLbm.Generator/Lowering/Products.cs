namespace MrLbm.Generator.Lowering;

/// <summary>Computes monomials from shared parts: qx qy / rho and qx^2 / rho both use qx / rho.</summary>
/// <param name="table">The maker of values.</param>
/// <param name="atoms">The value of each atom, by the time that a monomial of it is asked for.</param>
/// <param name="monomials">All that will be asked for.</param>
internal sealed class Products(ValueTable table, Dictionary<Atom, Value> atoms, IEnumerable<Monomial> monomials)
{
    // Longer products are rare, and the search for their shared parts would be slow.
    private const int MaxSearched = 6;
    private const int MaxCompared = 64;

    private readonly Dictionary<Monomial, Value> known = [];

    private readonly ILookup<Atom, Monomial> holders = monomials.Distinct()
        .SelectMany(monomial => monomial.Factors, (monomial, factor) => (monomial, factor.Atom))
        .ToLookup(pair => pair.Atom, pair => pair.monomial);

    public Value? Find(Monomial monomial) => known.TryGetValue(monomial, out var value) ? value : null;

    public Value Of(Monomial monomial) => Find(monomial) ?? (known[monomial] = Compute(monomial));

    private static bool Divides(Monomial part, Monomial whole) => part.Factors.All(factor =>
        whole.ExponentOf(factor.Atom) * Math.Sign(factor.Exponent) >= Math.Abs(factor.Exponent));

    private Value Compute(Monomial monomial)
    {
        switch (monomial.Factors)
        {
            case []:
                return table.Leaf(ValueKind.Literal, 1);
            case [{ Exponent: 1 } only]:
                return atoms[only.Atom];
        }

        // A reciprocal is worth taking only if several products use it.
        foreach (var (atom, _) in monomial.Factors.Where(factor => factor.Exponent == -1))
        {
            if (monomial.Factors.Count == 1 || !IsSharedDivisor(atom))
                return table.Apply(ValueKind.Divide, Of(monomial * Monomial.Of(atom)), atoms[atom]);
        }

        if (monomial.Factors.All(factor => factor.Exponent % 2 == 0)
            && monomial.Map(exponent => exponent / 2) is var root)
            return table.Apply(ValueKind.Multiply, Of(root), Of(root));

        var searched = monomial.Factors.Count <= MaxSearched;
        var last = monomial.Factors
            .Where(factor => factor.Exponent % 2 != 0 || (searched && Math.Abs(factor.Exponent) == 2))
            .Select(factor => Monomial.Of(factor.Atom, Math.Sign(factor.Exponent)))
            .OrderByDescending(factor => searched ? Worth(monomial / factor) : 0)
            .First();
        return table.Apply(ValueKind.Multiply, Of(monomial / last), Of(last));
    }

    private bool IsSharedDivisor(Atom atom) => holders[atom].Where(holder => holder.ExponentOf(atom) < 0).Skip(1).Any();

    private int Worth(Monomial part) => known.ContainsKey(part)
        ? int.MaxValue
        : holders[part.Factors[0].Atom].Take(MaxCompared).Count(holder => Divides(part, holder));
}
