namespace MrLbm.Algebra;

public readonly record struct Term(Rational Coefficient, Monomial Monomial)
{
    public static Term operator *(Term a, Term b) => new(a.Coefficient * b.Coefficient, a.Monomial * b.Monomial);

    public static Term operator /(Term a, Term b) => new(a.Coefficient / b.Coefficient, a.Monomial / b.Monomial);
}

/// <summary>
/// A sum of rational multiples of monomials, which is the form of every exact value. Its operators multiply out;
/// <see cref="Symbolics.Product"/> keeps factors as they were written.
/// </summary>
public sealed record Polynomial
{
    private const int MaxTerms = 4096;
    private const int MaxBits = 8192;

    private readonly Term[] terms;

    private Polynomial(Term[] terms)
    {
        if (terms.Length > MaxTerms)
            throw new LimitException($"A sum has at most {MaxTerms} terms when it is multiplied out.");
        if (Array.Exists(terms, term => term.Coefficient.Bits > MaxBits))
            throw new LimitException($"An exact number has at most {MaxBits} bits.");
        this.terms = terms;
    }

    public static Polynomial Zero { get; } = new([]);

    public static Polynomial One { get; } = 1;

    /// <summary>In the order of their monomials. No coefficient is zero.</summary>
    public IReadOnlyList<Term> Terms => terms;

    public bool IsZero => terms.Length == 0;

    /// <summary>The atoms of the terms themselves, with repeats.</summary>
    public IEnumerable<Atom> Atoms => terms.SelectMany(term => term.Monomial.Factors, (_, factor) => factor.Atom);

    public Dependence Dependence => Atoms.Select(atom => atom.Dependence).DefaultIfEmpty().Max();

    /// <summary>Whether this is a number times powers of scales: never zero, and with a known sign.</summary>
    public bool IsUnit => terms.Length == 1 && Atoms.All(atom => atom.IsScale);

    public Rational? AsRational => terms switch
    {
        [] => default(Rational),
        [{ Monomial.IsOne: true } term] => term.Coefficient,
        _ => null,
    };

    public Atom? AsAtom =>
        terms is [{ Monomial.Factors: [{ Exponent: 1 } factor] } term] && term.Coefficient == 1 ? factor.Atom : null;

    public static implicit operator Polynomial(Term term) => term.Coefficient.IsZero ? Zero : new([term]);

    public static implicit operator Polynomial(Rational value) => new Term(value, Monomial.One);

    public static implicit operator Polynomial(int value) => (Rational)value;

    public static implicit operator Polynomial(Atom atom) => new Term(1, Monomial.Of(atom));

    public static Polynomial operator +(Polynomial a, Polynomial b) =>
        a.IsZero ? b : b.IsZero ? a : Sum([.. a.terms, .. b.terms]);

    public static Polynomial operator -(Polynomial a) =>
        new(Array.ConvertAll(a.terms, term => term with { Coefficient = -term.Coefficient }));

    public static Polynomial operator -(Polynomial a, Polynomial b) => a + -b;

    public static Polynomial operator *(Polynomial a, Polynomial b) => b.terms is [var only]
        ? new(Array.ConvertAll(a.terms, term => term * only))
        : Sum(a.terms.SelectMany(_ => b.terms, (left, right) => left * right));

    public static Polynomial operator /(Polynomial a, Term b) => new(Array.ConvertAll(a.terms, term => term / b));

    public static Polynomial Sum(IEnumerable<Polynomial> parts) => Sum(parts.SelectMany(part => part.terms));

    public static Polynomial Sum(IEnumerable<Term> parts)
    {
        var sorted = parts.ToArray();
        Array.Sort(sorted, (a, b) => Monomial.Compare(a.Monomial, b.Monomial));
        var count = 0;
        foreach (var term in sorted)
        {
            var like = count > 0 && sorted[count - 1].Monomial == term.Monomial;
            var sum = like ? term with { Coefficient = sorted[--count].Coefficient + term.Coefficient } : term;
            if (!sum.Coefficient.IsZero)
                sorted[count++] = sum;
        }

        Array.Resize(ref sorted, count);
        return new Polynomial(sorted);
    }

    /// <summary>
    /// The unit to divide by so that most terms need no multiplication and the first is positive. Two polynomials
    /// that differ by a unit have the same quotient. Parameters stay, since they may be zero.
    /// </summary>
    public Term Content()
    {
        if (IsZero)
            return new Term(1, Monomial.One);

        var commonest = terms
            .GroupBy(term => (Rank: Rank(term.Monomial), Unit: UnitOf(term)))
            .OrderBy(group => group.Key.Rank)
            .ThenByDescending(group => group.Count())
            .First().Key.Unit;

        // Coefficients of extreme size stay where they are, or a product of quotients could overflow.
        var size = Array.Exists(terms, term => term.Coefficient.Bits > 100) ? 1 : commonest.Coefficient;
        return commonest with { Coefficient = size * terms[0].Coefficient.Sign };

        static Term UnitOf(Term term) => new(term.Coefficient.Abs(), term.Monomial.Where(atom => atom.IsScale));

        static int Rank(Monomial monomial) => monomial.Where(atom => !atom.IsScale) switch
        {
            { IsOne: true } => 2,
            var rest => rest.Factors.All(factor => factor.Atom.IsState) ? 0 : 1,
        };
    }

    /// <summary>The sum as coefficients, free of the chosen atoms, times monomials of those atoms.</summary>
    public IEnumerable<(Polynomial Coefficient, Monomial Monomial)> Collect(Func<Atom, bool> chosen) => terms
        .GroupBy(term => term.Monomial.Where(chosen))
        .Select(like => (Sum(like.Select(term => term with { Monomial = term.Monomial / like.Key })), like.Key));

    public bool Equals(Polynomial? other) => other is not null && terms.SequenceEqual(other.terms);

    public override int GetHashCode() => terms.Aggregate(0, (hash, term) => unchecked(hash * 31 + term.GetHashCode()));

    /// <summary>The value as a formula, cut short if it is very long.</summary>
    public override string ToString() => FormulaPrinter.Print(this);
}
