using MrLbm.Generator.Reading;

namespace MrLbm.Generator.Checking;

/// <summary>A valid scheme in exact terms. Definitions are already in place in every formula.</summary>
/// <param name="Algebra">The maker of every atom below, for further work on them.</param>
/// <param name="Lattice">The populations: the columns of M.</param>
/// <param name="Parameters"><c>lambda</c>, then the declared ones.</param>
/// <param name="Dx">The size of a finest cell. In formulas, <c>dt</c> is <c>dx / lambda</c>.</param>
/// <param name="Conserved">The first rows of M.</param>
/// <param name="Relaxed">The other rows of M.</param>
/// <param name="Definitions">Those that depend on moments.</param>
/// <param name="Matrix">M and its inverse.</param>
internal sealed record SchemeModel(
    Symbolics Algebra,
    PopulationSet Lattice,
    IReadOnlyList<ModelParameter> Parameters,
    Atom Dx,
    IReadOnlyList<ConservedRow> Conserved,
    IReadOnlyList<RelaxedRow> Relaxed,
    IReadOnlyList<Definition> Definitions,
    MomentMatrix Matrix)
{
    public Atom Lambda => Parameters[0].Symbol;

    public Polynomial Dt => Algebra.Quotient(Dx, Lambda);

    /// <summary>The definitions that are output fields.</summary>
    public IEnumerable<Definition> Fields => Definitions.Where(definition => definition.IsField);

    /// <summary>The value of each moment at equilibrium, in the order of the rows of M.</summary>
    public IEnumerable<Polynomial> Equilibria =>
        Conserved.Select(row => (Polynomial)row.Symbol).Concat(Relaxed.Select(row => row.Equilibrium));

    /// <summary>A moment's flux along an axis in terms of all moments: a row of M diag(lambda w) inverse(M).</summary>
    public IEnumerable<Polynomial> Transport(int moment, int axis)
    {
        var carried = Matrix.Rows[moment].Select((entry, h) => entry * Lambda * Lattice.Populations[h].Along(axis))
            .ToList();
        return carried.Select((_, column) =>
            Polynomial.Sum(carried.Select((entry, h) => Algebra.MultiplyOut(entry, Matrix.Inverse[h][column]))));
    }

    /// <summary>The flux of any moment along an axis, at equilibrium.</summary>
    public Polynomial FluxOf(int moment, int axis) =>
        Polynomial.Sum(Transport(moment, axis).Zip(Equilibria, Algebra.Product));

    /// <summary>The fluxes that the scheme solves to first order, by conserved moment and axis.</summary>
    public IReadOnlyList<Polynomial[]> Fluxes => field ??=
    [
        .. Conserved.Select((_, k) => Enumerable.Range(0, Lattice.Dimension).Select(axis => FluxOf(k, axis)).ToArray()),
    ];
}

internal sealed record ModelParameter(Atom Symbol, double Default);

/// <summary>A definition. It is a field unless it uses a relaxed moment, and so serves rates alone.</summary>
internal sealed record Definition(string Name, Polynomial Value, bool IsField);

/// <summary>A conserved moment. Its source is zero if none was declared.</summary>
internal sealed record ConservedRow(DeclaredAttribute Declared, Atom Symbol, int? Axis, Polynomial Source);

/// <summary>A relaxed moment. It has a symbol if it has a name.</summary>
internal sealed record RelaxedRow(DeclaredAttribute Declared, Atom? Symbol, Polynomial Equilibrium, Polynomial Rate);
