namespace MrLbm.Cli;

/// <summary>Finds the row of a table that has each point of its grid.</summary>
/// <remarks>
/// In a table that nested loops wrote, a point's row is a sum of one term for each axis. Only another order needs a
/// list of all rows.
/// </remarks>
internal sealed class GridOrder
{
    private readonly int[][] terms;
    private readonly int[]? rows;

    /// <param name="table">It must have each point once.</param>
    /// <param name="axes">The names of its coordinates.</param>
    /// <param name="coordinates">The grid's points along each axis, in order.</param>
    public GridOrder(CsvTable table, string[] axes, double[][] coordinates)
    {
        var count = table.Lines.Count;
        if (coordinates.Aggregate(1.0, (product, axis) => product * axis.Length) > count)
        {
            var shape = string.Join(" by ", coordinates.Select(axis => axis.Length));
            throw new InputException($"{table.Path}: {count} rows do not fill a grid of {shape} "
                + $"points. Give a row for every combination of {string.Join(" and ", axes)}.");
        }

        terms = [.. axes.Select((_, axis) => FirstRows(IndicesAlong(axis), coordinates[axis].Length))];
        if (Sums().SequenceEqual(Enumerable.Range(0, count)))
            return;

        for (int axis = 0, stride = 1; axis < axes.Length; stride *= terms[axis++].Length)
            terms[axis] = [.. Enumerable.Range(0, terms[axis].Length).Select(index => index * stride)];
        rows = RowsOf(Sums(), table);

        IEnumerable<int> IndicesAlong(int axis) =>
            table.Columns[axes[axis]].Select(value => coordinates[axis].BinarySearch(value));

        IEnumerable<int> Sums() => Enumerable.Range(0, axes.Length)
            .Select(axis => IndicesAlong(axis).Select(index => terms[axis][index]))
            .Aggregate((sums, next) => sums.Zip(next, (sum, term) => sum + term));
    }

    /// <summary>What a point's index along one axis adds to its key.</summary>
    public int TermOf(int axis, int index) => terms[axis][index];

    /// <summary>The row of the point whose terms have this sum.</summary>
    public int RowOf(int key) => rows is null ? key : rows[key];

    private static int[] FirstRows(IEnumerable<int> indices, int length)
    {
        var first = new int[length];
        Array.Fill(first, int.MaxValue);
        foreach (var (row, index) in indices.Index())
            first[index] = Math.Min(first[index], row);
        return first;
    }

    private static int[] RowsOf(IEnumerable<int> keys, CsvTable table)
    {
        var rows = new int[table.Lines.Count];
        Array.Fill(rows, -1);
        foreach (var (row, key) in keys.Index())
        {
            if (rows[key] >= 0)
            {
                throw new InputException($"{table.Path}:{table.Lines[row]}: line {table.Lines[rows[key]]} "
                    + "has the same point. Give each once.");
            }

            rows[key] = row;
        }

        return rows;
    }
}
