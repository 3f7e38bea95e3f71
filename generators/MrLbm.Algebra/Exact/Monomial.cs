namespace MrLbm.Algebra;

public readonly record struct Factor(Atom Atom, int Exponent);

/// <summary>A product of whole powers of atoms. Exponents may be negative.</summary>
public sealed record Monomial
{
    private const int MaxExponent = 4096;
    private const int MaxFactors = 128;

    private readonly Factor[] factors;

    private Monomial(Factor[] factors)
    {
        if (factors.Length > MaxFactors || Array.Exists(factors, factor => Math.Abs(factor.Exponent) > MaxExponent))
            throw new LimitException(
                $"A product has at most {MaxFactors} factors, with exponents up to {MaxExponent}.");
        this.factors = factors;
    }

    public static Monomial One { get; } = new([]);

    /// <summary>In the order of their atoms. No exponent is zero.</summary>
    public IReadOnlyList<Factor> Factors => factors;

    public bool IsOne => factors.Length == 0;

    public static Monomial Of(Atom atom, int exponent = 1) => new([new Factor(atom, exponent)]);

    public static Monomial operator *(Monomial a, Monomial b)
    {
        if (a.IsOne || b.IsOne)
            return a.IsOne ? b : a;

        var merged = new List<Factor>();
        for (int i = 0, j = 0; i < a.factors.Length || j < b.factors.Length;)
        {
            var order = a.IdAt(i).CompareTo(b.IdAt(j));
            var atom = order <= 0 ? a.factors[i].Atom : b.factors[j].Atom;
            var exponent = (order <= 0 ? a.factors[i++].Exponent : 0) + (order >= 0 ? b.factors[j++].Exponent : 0);
            if (exponent != 0)
                merged.Add(new Factor(atom, exponent));
        }

        return new Monomial([.. merged]);
    }

    public static Monomial operator /(Monomial a, Monomial b) => a * b.Pow(-1);

    /// <summary>The lexicographic order, highest powers first. Multiplying both sides keeps it.</summary>
    public static int Compare(Monomial a, Monomial b)
    {
        for (var i = 0; i < a.factors.Length || i < b.factors.Length; i++)
        {
            var order = a.IdAt(i).CompareTo(b.IdAt(i));
            var excess = (order >= 0 ? b.factors[i].Exponent : 0) - (order <= 0 ? a.factors[i].Exponent : 0);
            if (excess != 0)
                return excess;
        }

        return 0;
    }

    public Monomial Pow(int exponent) => Map(own => own * exponent);

    /// <summary>The same atoms with other exponents.</summary>
    public Monomial Map(Func<int, int> exponent) =>
        new([.. factors.Select(f => f with { Exponent = exponent(f.Exponent) }).Where(f => f.Exponent != 0)]);

    public Monomial Where(Func<Atom, bool> keep) =>
        Array.TrueForAll(factors, f => keep(f.Atom)) ? this : new([.. factors.Where(f => keep(f.Atom))]);

    public int ExponentOf(Atom atom) => Array.Find(factors, factor => factor.Atom == atom).Exponent;

    public bool Equals(Monomial? other) => other is not null && Compare(this, other) == 0;

    public override int GetHashCode()
    {
        var hash = 0;
        foreach (var (atom, exponent) in factors)
            hash = unchecked((hash * 8191 + atom.Id) * 31 + exponent);
        return hash;
    }

    private int IdAt(int index) => index < factors.Length ? factors[index].Atom.Id : int.MaxValue;
}
