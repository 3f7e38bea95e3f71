namespace MrLbm.Algebra;

/// <summary>Replaces symbols by values. With <paramref name="expand"/>, it also multiplies all groups out.</summary>
public sealed class Substitution(
    Symbolics algebra, IEnumerable<(Atom Symbol, Polynomial Value)> values, bool expand = false)
{
    private readonly Dictionary<Atom, Polynomial> images = values.ToDictionary(pair => pair.Symbol, pair => pair.Value);

    public Polynomial Apply(Polynomial value)
    {
        foreach (var atom in Atom.Within([value], images.ContainsKey))
        {
            images[atom] = atom.Operation switch
            {
                Operation.Symbol => atom,
                Operation.Group when expand => Rebuild(atom.Operands[0]),
                _ => algebra.Call(atom.Operation, [.. atom.Operands.Select(Rebuild)]),
            };
        }

        return Rebuild(value);
    }

    private Polynomial Rebuild(Polynomial value) =>
        Polynomial.Sum(
            value.Terms.Select(term => term.Monomial.Factors.Aggregate((Polynomial)term.Coefficient, Times)));

    private Polynomial Times(Polynomial product, Factor factor)
    {
        var image = images[factor.Atom];
        if (!expand)
            return algebra.Product(product, algebra.Power(image, factor.Exponent));

        var multiplier = factor.Exponent > 0 ? image : algebra.Power(image, -1);
        for (var i = 0; i < Math.Abs(factor.Exponent); i++)
            product = algebra.MultiplyOut(product, multiplier);
        return product;
    }
}
