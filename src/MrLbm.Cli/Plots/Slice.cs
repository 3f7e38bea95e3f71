namespace MrLbm.Cli;

/// <summary>The leaves of a 2D mesh, or of one plane of a 3D mesh, as pixels.</summary>
internal sealed class Slice
{
    private readonly Leaves leaves;

    // The leaf at each pixel's centre, or -1 in a solid. Row 0 is the top.
    private readonly int[,] pixels;

    /// <summary>Has one pixel per finest cell, up to <paramref name="maxPixels"/> along an axis.</summary>
    public Slice(Leaves leaves, int maxPixels)
    {
        this.leaves = leaves;
        var (setup, finest) = (leaves.Setup, leaves.Setup.Mesh.MaxLevel);
        var (cellsX, cellsY) = (CellsAlong(setup.X), CellsAlong(setup.Y!));
        var (width, height) = ((int)Math.Min(cellsX, maxPixels), (int)Math.Min(cellsY, maxPixels));
        var layer = setup.Z is null ? 0 : BusiestLayer(CellsAlong(setup.Z));
        Z = setup.Z?.Min + (layer + 0.5) * setup.Mesh.Dx;

        pixels = new int[height, width];
        for (var index = 0; index < leaves.Cells.Length; index++)
        {
            var leaf = leaves.Cells[index];
            var gap = finest - leaf.Level;
            if (layer >> gap != leaf.Z)
                continue;
            for (var row = Pixel(leaf.Y, gap, cellsY, height); row < Pixel(leaf.Y + 1, gap, cellsY, height); row++)
            {
                var (first, end) = (Pixel(leaf.X, gap, cellsX, width), Pixel(leaf.X + 1, gap, cellsX, width));
                for (var column = first; column < end; column++)
                    pixels[height - 1 - row, column] = leaf.IsSolid ? -1 : index;
            }
        }
    }

    /// <summary>The plane of a 3D mesh.</summary>
    public double? Z { get; }

    /// <summary>
    /// A value for each pixel, from the index of its leaf. Solids and values that are not finite are NaN.
    /// </summary>
    public double[,] Map(Func<int, double> valueOfLeaf)
    {
        var values = new double[pixels.GetLength(0), pixels.GetLength(1)];
        for (var row = 0; row < values.GetLength(0); row++)
        {
            for (var column = 0; column < values.GetLength(1); column++)
            {
                var value = pixels[row, column] < 0 ? double.NaN : valueOfLeaf(pixels[row, column]);
                values[row, column] = double.IsFinite(value) ? value : double.NaN;
            }
        }

        return values;
    }

    // The first pixel whose centre is not before this edge of a cell.
    private static int Pixel(long edge, int gap, long cells, int count) =>
        (int)((2 * (edge << gap) * count + cells - 1) / (2 * cells));

    private long CellsAlong(Axis axis) => (long)Math.Round((axis.Max - axis.Min) / leaves.Setup.Mesh.Dx);

    // The mesh is finest where most happens, so the plane that cuts most leaves shows most. A tie goes to the middle.
    private long BusiestLayer(long layers)
    {
        var changes = new SortedDictionary<long, long> { [layers / 2] = 0 };
        foreach (var leaf in leaves.Cells)
        {
            var gap = leaves.Setup.Mesh.MaxLevel - leaf.Level;
            var (first, end) = ((long)leaf.Z << gap, leaf.Z + 1L << gap);
            changes[first] = changes.GetValueOrDefault(first) + 1;
            changes[end] = changes.GetValueOrDefault(end) - 1;
        }

        var cut = 0L;
        return changes.Select(change => (Layer: change.Key, Cut: cut += change.Value))
            .MaxBy(plane => (plane.Cut, -Math.Abs(plane.Layer - layers / 2))).Layer;
    }
}
