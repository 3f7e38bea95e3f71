using MrLbm.Kernels;

namespace MrLbm.Mesh;

/// <summary>
/// Where the cells within a radius of a tile are stored. This is the one place that knows what lies beyond a tile: a
/// neighbour, the other end of a periodic axis, or a mirror image.
/// </summary>
/// <remarks>Along y and z, an image is just another strip. Along x it mixes lanes, so it is copied.</remarks>
internal sealed class Surroundings
{
    public Surroundings(Tiling tiling, Index3 tile, int radius)
    {
        var (margin, lanes) = (tiling.Grid.OnAxes(radius), tiling.Lanes);
        var sources = Enumerable.Range(0, 3).Select(axis => SourcesAlong(tiling, tile, axis, margin[axis])).ToArray();
        var (stored, mixed, copies) = (new List<Route>(), new List<(int, int)>(), new List<Route>());
        var (beyond, endX) = ((radius + lanes - 1) / lanes, sources[0].Length - radius);
        for (var strip = -beyond; strip < (endX - radius + lanes - 1) / lanes + beyond; strip++)
        {
            var (first, end) = (Math.Clamp(strip * lanes, -radius, endX), Math.Min((strip + 1) * lanes, endX));
            var (cells, firstLane) = (sources[0][(first + radius)..(end + radius)], first - strip * lanes);
            var isStored = cells is [var start, ..] && start.Offset % lanes == firstLane &&
                cells.Index().All(cell => cell.Item == start + new Source(0, cell.Index));
            foreach (var (_, y, z) in new Index3(1, sources[1].Length, sources[2].Length).All())
            {
                var (line, place) = (sources[1][y] + sources[2][z], Window.PlaceOf(strip, y - margin.Y, z - margin.Z));
                if (isStored)
                {
                    stored.Add((line + cells[0] + new Source(0, -firstLane)).To(place));
                    continue;
                }

                var copy = mixed.Count * tiling.RowSize;
                mixed.Add((place, copy * tiling.ValueBytes));
                for (var cell = 0; cell < cells.Length; cell++)
                    copies.Add((line + cells[cell]).To(copy + firstLane + cell));
            }
        }

        (Stored, Mixed, Copies) = (Band.Of(stored, tiling.ValueBytes), [.. mixed], [.. copies]);
    }

    /// <summary>The entries of a <see cref="Window"/> whose strip lies in some tile as it is.</summary>
    public Band[] Stored { get; }

    /// <summary>The other entries, each with its bytes into the window's room for copies.</summary>
    public (int Place, int Offset)[] Mixed { get; }

    /// <summary>The cells to copy, each to a place in that room.</summary>
    public Route[] Copies { get; }

    /// <summary>The cells along an axis, from the tile's first to its last in the domain, with both margins.</summary>
    private static Source[] SourcesAlong(Tiling tiling, Index3 tile, int axis, int margin)
    {
        var (extent, cells, reach) = (tiling.Shape.Extent[axis], tiling.Cells[axis], tiling.Reach[axis]);
        var start = tile[axis] * extent;
        var sources = new Source[Math.Min(extent, cells - start) + 2 * margin];
        for (var i = 0; i < sources.Length; i++)
        {
            var cell = Grid.Fold(start - margin + i, cells, tiling.Grid.IsPeriodic(axis));
            var (away, bit) = (cell / extent - tile[axis], cell % extent * tiling.Shape.Stride[axis]);
            away += away > reach ? -tiling.Tiles[axis] : away < -reach ? tiling.Tiles[axis] : 0;
            sources[i] = new(
                (away + reach) * tiling.NeighbourStride[axis], bit / Row.Length * tiling.RowSize + bit % Row.Length);
        }

        return sources;
    }

    /// <summary>A place, and what goes there: an offset into one of <see cref="Tiling.NeighbourOffsets"/>.</summary>
    internal readonly record struct Route(int Place, int Neighbour, int Offset);

    /// <summary>One axis's share of a cell's address. The three shares add up.</summary>
    private readonly record struct Source(int Neighbour, int Offset)
    {
        public static Source operator +(Source a, Source b) => new(a.Neighbour + b.Neighbour, a.Offset + b.Offset);

        public Route To(int place) => new(place, Neighbour, Offset);
    }
}
