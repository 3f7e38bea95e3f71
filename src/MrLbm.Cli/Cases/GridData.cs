namespace MrLbm.Cli;

/// <summary>
/// The columns of a file whose rows fill a grid, in any order. A cell whose centre is a point of the grid gets that
/// row's values bit for bit; between the points they are interpolated linearly along each axis.
/// </summary>
internal sealed class GridData
{
    // A centre this near to a point, as a share of a cell or of the spacing, is that point: files round numbers.
    private const double Snap = 0.01;

    private readonly string path;
    private readonly double dx;
    private readonly double[][] coordinates;
    private readonly GridOrder order;
    private readonly PagedNumbers[] values;

    public GridData(CsvTable table, int dimension, double dx)
    {
        (path, this.dx) = (table.Path, dx);
        var axes = SetupReader.AxisNames[..dimension];
        coordinates = Array.ConvertAll(axes, axis => table.Columns[axis].Distinct().Order().ToArray());
        order = new(table, axes, coordinates);
        Faults = table.Faults;
        Names = [.. table.Columns.Keys.Except(axes)];
        values = [.. Names.Select(name => table.Columns[name])];
    }

    /// <summary>The columns other than the coordinates.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>What is wrong with the columns that are not all numbers, such as one of remarks.</summary>
    public IReadOnlyDictionary<string, string> Faults { get; }

    /// <summary>Throws unless the outermost cells are within half a spacing of the outermost points.</summary>
    public void EnsureCovers(int index, Axis axis)
    {
        var points = coordinates[index];
        var (low, high) = points.Length == 1 ? (0, 0) : (points[1] - points[0], points[^1] - points[^2]);
        if (axis.Min + dx / 2 < points[0] - low / 2 - Snap * dx
            || axis.Max - dx / 2 > points[^1] + high / 2 + Snap * dx)
        {
            throw new InputException($"{path}: {SetupReader.AxisNames[index]} goes from {points[0]} to "
                + $"{points[^1]}, which does not "
                + $"cover the domain, from {axis.Min} to {axis.Max}.");
        }
    }

    public void Read(int column, Points points, Span<double> result)
    {
        for (var index = 0; index < points.Count; index++)
            result[index] = Interpolate(values[column], points[index], coordinates.Length - 1, 0);
    }

    private double Interpolate(PagedNumbers column, Point point, int axis, int outer)
    {
        if (axis < 0)
            return column[order.RowOf(outer)];

        var grid = coordinates[axis];
        var found = Array.BinarySearch(grid, point[axis]);
        var low = found >= 0 ? found : Math.Max(0, ~found - 1);
        var first = outer + order.TermOf(axis, low);
        if (low + 1 == grid.Length)
            return Interpolate(column, point, axis - 1, first);

        var second = outer + order.TermOf(axis, low + 1);
        var spacing = grid[low + 1] - grid[low];
        var (share, snap) = ((point[axis] - grid[low]) / spacing, Snap * Math.Min(1, dx / spacing));
        if (share < snap || share > 1 - snap)
            return Interpolate(column, point, axis - 1, share < snap ? first : second);
        var below = Interpolate(column, point, axis - 1, first);
        var above = Interpolate(column, point, axis - 1, second);
        return below + share * (above - below);
    }
}
