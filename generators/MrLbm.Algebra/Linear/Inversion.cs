namespace MrLbm.Algebra;

/// <summary>The exact inverse of a square matrix whose entries are multiplied out.</summary>
/// <remarks>
/// Gauss-Jordan elimination that divides only by units. Once none is left it goes on free of fractions (Bareiss), so
/// the inverse has no denominator but the determinant, and holds wherever the matrix is regular.
/// </remarks>
public sealed class Inversion
{
    private readonly Symbolics algebra;
    private readonly int size;
    private readonly Polynomial[][] rows;
    private Polynomial determinant = 1;

    public Inversion(Symbolics algebra, IReadOnlyList<Polynomial[]> matrix)
    {
        this.algebra = algebra;
        size = matrix.Count;
        var scales = matrix.Select(ScaleOf).ToArray();
        rows = [.. matrix.Select((row, i) => row.Select(entry => algebra.Divide(entry, scales[i])!)
            .Concat(Enumerable.Range(0, size).Select(j => i == j ? Polynomial.One : Polynomial.Zero)).ToArray())];

        var rowOfColumn = new int[size];
        var open = Enumerable.Range(0, size).ToList();
        while (open.Count > 0)
        {
            if (open.Select(i => rows[i]).FirstOrDefault(row => row.Take(size).All(entry => entry.IsZero)) is { } empty)
            {
                DependentRows = [.. Enumerable.Range(0, size).Where(j => !empty[size + j].IsZero)];
                return;
            }

            var (row, column) = Pivot(open);
            open.Remove(row);
            rowOfColumn[column] = row;
            Eliminate(row, column);
        }

        Inverse = [.. rowOfColumn.Select(i => scales.Select((scale, j) => Entry(rows[i][size + j], scale)).ToArray())];
        var divisors = matrix.SelectMany(row => row).SelectMany(entry => entry.Terms)
            .SelectMany(term => term.Monomial.Factors).Where(factor => factor.Exponent < 0);
        NonZero = [.. scales.Append(determinant).Concat(divisors.Select(factor => (Polynomial)factor.Atom))
            .Where(value => !value.IsUnit).Select(value => value / value.Content()).Distinct()];
    }

    /// <summary>The inverse, or null if the matrix is singular for all values of its symbols.</summary>
    public Polynomial[][]? Inverse { get; }

    /// <summary>Without an inverse: rows of which a combination is zero.</summary>
    public IReadOnlyList<int> DependentRows { get; } = [];

    /// <summary>The inverse holds where none of these is zero.</summary>
    public IReadOnlyList<Polynomial> NonZero { get; } = [];

    // An entry that all others are rational multiples of: the usual row is a power of lambda times numbers.
    private static Polynomial ScaleOf(Polynomial[] row)
    {
        var shapes = row.Where(entry => !entry.IsZero)
            .Select(entry => entry / new Term(entry.Terms[0].Coefficient, Monomial.One)).Distinct().ToList();
        return shapes is [var only] ? only : 1;
    }

    private (int Row, int Column) Pivot(List<int> open)
    {
        var (best, fewest) = ((0, 0), int.MaxValue);
        foreach (var i in open)
        {
            for (var j = 0; j < size; j++)
            {
                if (rows[i][j].IsUnit)
                    return (i, j);
                if (!rows[i][j].IsZero && rows[i][j].Terms.Count < fewest)
                    (best, fewest) = ((i, j), rows[i][j].Terms.Count);
            }
        }

        return best;
    }

    private void Eliminate(int row, int column)
    {
        if (determinant == 1 && rows[row][column] is { IsUnit: true, Terms: [var unit] })
            rows[row] = Array.ConvertAll(rows[row], entry => entry / unit);

        var pivot = rows[row][column];
        var plain = pivot == 1 && determinant == 1;
        foreach (var other in rows.Where((other, i) => i != row && !(plain && other[column].IsZero)))
        {
            var multiple = -other[column];
            for (var j = 0; j < other.Length; j++)
            {
                var change = algebra.MultiplyOut(multiple, rows[row][j]);
                other[j] = plain
                    ? other[j] + change
                    : algebra.Divide(algebra.MultiplyOut(pivot, other[j]) + change, determinant)!;
            }
        }

        determinant = pivot;
    }

    private Polynomial Entry(Polynomial cofactor, Polynomial scale) => algebra.Power(scale, -1)
        * (algebra.Divide(cofactor, determinant, cofactor.Terms.Count) ?? cofactor * algebra.Power(determinant, -1));
}
