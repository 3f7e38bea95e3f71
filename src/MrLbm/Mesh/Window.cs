using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Kernels;

namespace MrLbm.Mesh;

/// <summary>
/// The rows in and around one tile, as a table of addresses. This is the one place that knows what lies beyond a tile:
/// a neighbour, the other end of a periodic axis, or a mirror image. Each thread has its own.
/// </summary>
/// <remarks>
/// From a row's entry, the rows before and after it along x are at ±1, along y at ±<see cref="StrideY"/> and along z at
/// ±<see cref="StrideZ"/>. Along y and z, an image is just another row. Along x it mixes lanes, so it is copied.
/// </remarks>
internal sealed unsafe class Window : IDisposable
{
    /// <summary>No stencil reaches past the next row.</summary>
    public const int MaxRadius = Row.Length;

    public const int StrideY = 3;
    public const int StrideZ = StrideY * (4 + 2 * MaxRadius);

    private const int Span = TileShape.Cells + 2 * MaxRadius;
    private const int Origin = 1 + MaxRadius * (StrideY + StrideZ);

    private readonly NativeBlock table = new(2 * Origin + 2 * StrideZ);
    private readonly NativeBlock copies;
    private readonly int[] entryOfRow;
    private readonly Source[] sources = new Source[3 * Span];
    private readonly Dictionary<(int Radius, Index3 Reach), Entry[]> interiors = [];
    private (Tiling? Tiling, int Radius, Entry[] Entries) last;

    public Window(Tiling tiling, int radius)
    {
        var shape = tiling.Shape;
        var around = shape.Extent + tiling.Grid.OnAxes(2 * radius);
        var copiesSize = 3 * around.Y * around.Z * tiling.RowSize;
        copies = new NativeBlock(copiesSize + tiling.TileSize);
        new Span<double>(copies.Start, copiesSize + tiling.TileSize).Clear();
        Discard = copies.Start + copiesSize;
        entryOfRow = [.. Enumerable.Range(0, TileShape.Rows).Select(row => shape.CellAt(row * Row.Length))
            .Select(cell => EntryAt(cell.X, cell.Y, cell.Z))];
    }

    /// <summary>Room for a tile whose values do not matter.</summary>
    public double* Discard { get; }

    /// <summary>The entry of one of the tile's own rows.</summary>
    public double** this[int row] => (double**)table.Start + entryOfRow[row];

    /// <summary>Moves the window onto a tile.</summary>
    /// <param name="tiling">The tile's level.</param>
    /// <param name="tile">Its position.</param>
    /// <param name="neighbours">The storage of each of <see cref="Tiling.NeighbourOffsets"/>.</param>
    /// <param name="buffer">Added to these addresses.</param>
    /// <param name="radius">How far from the tile's cells values will be read.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Open(Tiling tiling, Index3 tile, ReadOnlySpan<nint> neighbours, int buffer, int radius)
    {
        var (first, margin) = (tile * tiling.Shape.Extent, tiling.Grid.OnAxes(radius));
        if (!tiling.Cells.Contains(first - margin) ||
            !tiling.Cells.Contains(first + tiling.Shape.Extent + margin - new Index3(1, 1, 1)))
        {
            OpenAtFace(tiling, tile, neighbours, buffer, radius);
            return;
        }

        if (last.Tiling != tiling || last.Radius != radius)
            last = (tiling, radius, InteriorEntries(tiling, tile, radius));
        var entries = (double**)table.Start;
        foreach (var entry in last.Entries)
            entries[entry.Place] = (double*)neighbours[entry.Neighbour] + (entry.Offset + buffer);
    }

    public void Dispose()
    {
        table.Dispose();
        copies.Dispose();
    }

    private static int EntryAt(int x, int y, int z) => Origin + (x >> 3) + y * StrideY + z * StrideZ;

    /// <summary>Away from the faces, all tiles find each entry in the same row of the same neighbour.</summary>
    private Entry[] InteriorEntries(Tiling tiling, Index3 tile, int radius)
    {
        if (interiors.TryGetValue((radius, tiling.Reach), out var known))
            return known;

        var (first, end) = FindSources(tiling, tile, radius);
        var entries = new List<Entry>();
        foreach (var (row, y, z) in Index3.Range(first with { X = -1 }, new((end.X - 1) >> 3, end.Y - 1, end.Z - 1)))
        {
            var source = SourceOf(0, Math.Max(row * Row.Length, first.X)) + SourceOf(1, y) + SourceOf(2, z);
            entries.Add(new(EntryAt(row * Row.Length, y, z), source.Neighbour, source.Offset & -Row.Length));
        }

        return interiors[(radius, tiling.Reach)] = [.. entries];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void OpenAtFace(Tiling tiling, Index3 tile, ReadOnlySpan<nint> neighbours, int buffer, int radius)
    {
        var (first, end) = FindSources(tiling, tile, radius);
        var rowSize = tiling.RowSize;
        var copy = copies.Start;
        for (var x = -Row.Length; x < ((end.X - radius + Row.Length - 1) & -Row.Length) + Row.Length; x += Row.Length)
        {
            var (firstLane, endLane) = (Math.Max(x, first.X), Math.Min(x + Row.Length, end.X));
            var isWhole = IsOneRow(firstLane, endLane);
            for (var z = first.Z; z < end.Z; z++)
            {
                for (var y = first.Y; y < end.Y; y++)
                {
                    var line = SourceOf(1, y) + SourceOf(2, z);
                    var row = firstLane >= endLane ? Discard : copy;
                    for (var lane = firstLane; lane < endLane; lane++)
                    {
                        var source = line + SourceOf(0, lane);
                        var from = (double*)neighbours[source.Neighbour] + (source.Offset + buffer);
                        if (isWhole)
                        {
                            row = from - (lane - x);
                            break;
                        }

                        var to = row + (lane - x);
                        for (nint at = 0; at < rowSize; at += Row.Length)
                            to[at] = from[at];
                    }

                    copy += row == copy ? rowSize : 0;
                    ((double**)table.Start)[EntryAt(x, y, z)] = row;
                }
            }
        }
    }

    /// <summary>Whether these cells along x lie in one stored row, each in its own lane.</summary>
    private bool IsOneRow(int first, int end)
    {
        for (var x = first; x < end; x++)
        {
            if (SourceOf(0, x) != SourceOf(0, first) + new Source(0, x - first) || ((SourceOf(0, x).Offset ^ x) & 7) != 0)
                return false;
        }

        return true;
    }

    /// <summary>Finds, along each axis, where the cells within a radius of the tile's are stored.</summary>
    /// <returns>The box of these cells, counted from the tile's first.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Index3 First, Index3 End) FindSources(Tiling tiling, Index3 tile, int radius)
    {
        var (margin, end) = (tiling.Grid.OnAxes(radius), default(Index3));
        for (var axis = 0; axis < 3; axis++)
        {
            var (extent, cells, reach) = (tiling.Shape.Extent[axis], tiling.Cells[axis], tiling.Reach[axis]);
            var (start, shift) = (tile[axis] * extent, int.Log2(extent));
            end = end.With(axis, Math.Min(extent, cells - start) + margin[axis]);
            for (var index = -margin[axis]; index < end[axis]; index++)
            {
                var cell = Grid.Fold(start + index, cells, tiling.Grid.IsPeriodic(axis));
                var (away, bit) = ((cell >> shift) - tile[axis], (cell & (extent - 1)) * tiling.Shape.Stride[axis]);
                away += away > reach ? -tiling.Tiles[axis] : away < -reach ? tiling.Tiles[axis] : 0;
                SourceOf(axis, index) = new(
                    (away + reach) * tiling.NeighbourStride[axis], (bit >> 3) * tiling.RowSize + (bit & 7));
            }
        }

        return (-margin, end);
    }

    private ref Source SourceOf(int axis, int index) => ref sources[axis * Span + MaxRadius + index];

    /// <summary>One axis's share of a cell's address. The three shares add up.</summary>
    private readonly record struct Source(int Neighbour, int Offset)
    {
        public static Source operator +(Source a, Source b) => new(a.Neighbour + b.Neighbour, a.Offset + b.Offset);
    }

    private readonly record struct Entry(int Place, int Neighbour, int Offset);
}
