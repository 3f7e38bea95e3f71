using Combination = System.Collections.Generic.SortedDictionary<int, MrLbm.Algebra.Rational>;

namespace MrLbm.Algebra;

/// <summary>A matrix of parameters, factored so that applying it takes few operations.</summary>
/// <remarks>
/// Each row is a combination of a few rational rows, most often a power of lambda times one. The rational rows go
/// through the cheapest <see cref="Network"/> that is found.
/// </remarks>
public sealed class LinearMap
{
    private readonly Symbolics algebra;
    private readonly Dictionary<string, int> indices = [];
    private readonly List<Combination> rationalRows = [];
    private readonly List<(Polynomial Coefficient, int Row)>[] parts;
    private readonly Network network;

    /// <param name="algebra">The maker of the entries.</param>
    /// <param name="matrix">The rows.</param>
    /// <param name="columns">Their length.</param>
    /// <param name="symmetries">Ways to start: each lists pairs of columns to replace by sum and difference.</param>
    public LinearMap(
        Symbolics algebra,
        IEnumerable<Polynomial[]> matrix,
        int columns,
        IEnumerable<IEnumerable<(int, int)>> symmetries)
    {
        this.algebra = algebra;
        parts = [.. matrix.Select(Split)];
        network = symmetries.Append([])
            .Select(butterflies => new Network(rationalRows, columns, butterflies))
            .OrderBy(candidate => candidate.Cost())
            .First();
    }

    /// <summary>The same values, each a single term, with the sums that they have in common computed once.</summary>
    public static Polynomial[] Share(Symbolics algebra, IReadOnlyList<Polynomial> values)
    {
        var contents = values.Select(value => value.Content()).ToList();
        var columns = new Dictionary<Polynomial, int>();
        var rows = values.Select((value, i) => (value / contents[i]).Collect(atom => atom.IsState).ToDictionary(
            part => Column(part.Coefficient / Leading(part.Coefficient) * new Term(1, part.Monomial)),
            part => Leading(part.Coefficient).Coefficient)).ToList();

        var network = new Network(
            rows.Where(row => row.Count > 0).Select(row => new Combination(row)), columns.Count, []);
        var shared = new Queue<Polynomial>(network.Apply(algebra, columns.OrderBy(c => c.Value).Select(c => c.Key)));
        return [.. rows.Select((row, i) => row.Count == 0 ? 0 : algebra.Hold(shared.Dequeue()) * contents[i])];

        int Column(Polynomial key) => columns.TryGetValue(key, out var index) ? index : columns[key] = columns.Count;

        static Term Leading(Polynomial value) => new(value.Terms[0].Coefficient, Monomial.One);
    }

    /// <summary>The matrix times a vector.</summary>
    public Polynomial[] Apply(IEnumerable<Polynomial> vector)
    {
        var values = network.Apply(algebra, vector);
        return [.. parts.Select(row => Polynomial.Sum(row.Select(p => algebra.Product(p.Coefficient, values[p.Row]))))];
    }

    /// <summary>The transpose times a vector.</summary>
    public Polynomial[] ApplyTransposed(IReadOnlyList<Polynomial> vector)
    {
        var values = rationalRows.Select(_ => Polynomial.Zero).ToArray();
        for (var i = 0; i < parts.Length; i++)
        {
            foreach (var (coefficient, row) in parts[i])
                values[row] += algebra.Product(coefficient, vector[i]);
        }

        return network.ApplyTransposed(algebra, values);
    }

    private List<(Polynomial, int)> Split(Polynomial[] row)
    {
        var entries = row.Select((entry, column) => (Entry: entry, Column: column))
            .Where(e => !e.Entry.IsZero).ToList();
        var byShape = entries
            .SelectMany(e => e.Entry.Terms, (e, term) => (e.Column, Term: term))
            .GroupBy(e => e.Term.Monomial, (_, like) => (
                Scale: like.First().Term,
                Row: new Combination(like.ToDictionary(e => e.Column, e => (e.Term / like.First().Term).Coefficient))))
            .GroupBy(part => Key(part.Row))
            .ToList();

        return byShape.Count <= entries.Count
            ? [.. byShape.Select(like => (Polynomial.Sum(like.Select(part => part.Scale)), IndexOf(like.First().Row)))]
            : [.. entries.Select(e => (e.Entry, IndexOf(new() { [e.Column] = 1 })))];
    }

    private static string Key(Combination row) => string.Join(" ", row);

    private int IndexOf(Combination row)
    {
        if (indices.TryGetValue(Key(row), out var index))
            return index;
        rationalRows.Add(row);
        return indices[Key(row)] = rationalRows.Count - 1;
    }
}
