using MrLbm.Kernels;

namespace MrLbm.Mesh;

/// <summary>How one level is cut into tiles. The last tile along an axis may reach beyond the domain.</summary>
internal sealed class Tiling
{
    /// <param name="grid">The domain.</param>
    /// <param name="shape">The tiles.</param>
    /// <param name="level">The level.</param>
    /// <param name="populations">The values in a cell.</param>
    /// <param name="radius">The farthest, in cells, that any stencil reads.</param>
    /// <param name="lanes">The cells in a <see cref="Strip"/>.</param>
    /// <param name="valueBytes">The size of a value.</param>
    public Tiling(Grid grid, TileShape shape, int level, int populations, int radius, int lanes, int valueBytes)
    {
        ValueBytes = valueBytes;
        (Grid, Shape, Level, RowSize, Lanes) = (grid, shape, level, populations * Row.Length, lanes);
        var (cells, extent) = (grid.CellsAt(level), shape.Extent);
        Cells = cells;
        Tiles = Index3.Of(a => (cells[a] + extent[a] - 1) / extent[a]);

        (Radius, Reach) = (radius, TilesFor(radius));
        NeighbourOffsets = [.. Index3.Range(-Reach, Reach)];
        NeighbourStride = new(1, 2 * Reach.X + 1, (2 * Reach.X + 1) * (2 * Reach.Y + 1));
    }

    public Grid Grid { get; }

    public TileShape Shape { get; }

    public int Level { get; }

    public Index3 Cells { get; }

    public Index3 Tiles { get; }

    /// <summary>The values in a row: eight of each population.</summary>
    public int RowSize { get; }

    /// <summary>The cells in a <see cref="Strip"/>.</summary>
    public int Lanes { get; }

    public int TileSize => RowSize * TileShape.Rows;

    /// <summary>The size of a value. Only the operators on tiles know more of their type.</summary>
    public int ValueBytes { get; }

    public int RowBytes => RowSize * ValueBytes;

    public int TileBytes => TileSize * ValueBytes;

    /// <summary>How many cells away a stencil can read.</summary>
    public int Radius { get; }

    /// <summary>How many tiles away a stencil can read.</summary>
    public Index3 Reach { get; }

    /// <summary>The order of a tile's neighbours. The tile is in the middle, and opposites mirror each other.</summary>
    public Index3[] NeighbourOffsets { get; }

    public Index3 NeighbourStride { get; }

    /// <summary>The tile at an offset from another, or null beyond a face that is not periodic.</summary>
    public Index3? Neighbour(Index3 tile, Index3 offset)
    {
        tile += offset;
        for (var axis = 0; axis < Grid.Dimension; axis++)
        {
            if (Grid.IsPeriodic(axis))
                tile = tile.With(axis, Grid.Fold(tile[axis], Tiles[axis], isPeriodic: true));
        }

        return Tiles.Contains(tile) ? tile : null;
    }

    /// <summary>A tile, and those within a margin of it. On a short periodic axis, some come twice.</summary>
    public IEnumerable<Index3> Around(Index3 tile, Index3 margin) =>
        Index3.Range(-margin, margin).Select(offset => Neighbour(tile, offset)).OfType<Index3>();

    /// <summary>How many tiles away the cells within a radius can lie.</summary>
    /// <remarks>Across a periodic face, the radius may pass right through a last tile that is not full.</remarks>
    public Index3 TilesFor(int radius) => Index3.Of(a => a >= Grid.Dimension ? 0
        : (radius + Shape.Extent[a] - 1) / Shape.Extent[a]
            + (Grid.IsPeriodic(a) && Cells[a] % Shape.Extent[a] != 0 ? 1 : 0));

    /// <summary>The cells of a tile that lie in the domain.</summary>
    public ulong Inside(Index3 tile)
    {
        var left = Cells - tile * Shape.Extent;
        return Shape.Below(0, left.X) & Shape.Below(1, left.Y) & Shape.Below(2, left.Z);
    }

    /// <summary>Where, in its tile, a population of a cell lies.</summary>
    public int OffsetOf(Index3 cell, int population) =>
        Row.IndexOf(Shape.BitOf(cell), population, RowSize / Row.Length);
}
