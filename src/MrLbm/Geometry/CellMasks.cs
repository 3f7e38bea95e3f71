using System.Runtime.InteropServices;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;

namespace MrLbm.Geometry;

/// <summary>A set of cells of one level that belongs to no tree: a mask for each tile that has any of them.</summary>
internal sealed class CellMasks(Grid grid, TileShape shape, int level)
{
    private readonly Dictionary<Index3, ulong> tiles = [];

    public IReadOnlyDictionary<Index3, ulong> Tiles => tiles;

    public void Add(Index3 cell) => Add(cell / shape.Extent, 1UL << shape.BitOf(cell));

    public bool Contains(Index3 cell) => (tiles.GetValueOrDefault(cell / shape.Extent) >> shape.BitOf(cell) & 1) != 0;

    /// <summary>With those of all ranks, which call it together.</summary>
    public CellMasks Over(Communicator ranks)
    {
        var all = new CellMasks(grid, shape, level);
        foreach (var (tile, cells) in ranks.Join([.. tiles.Select(pair => (pair.Key, pair.Value))]))
            all.Add(tile, cells);
        return all;
    }

    public CellMasks Parents()
    {
        var parents = new CellMasks(grid, shape, level - 1);
        foreach (var (tile, cells) in tiles)
            parents.Add(tile >> 1, shape.Merge(cells, TileShape.ChildNumber(tile)));
        return parents;
    }

    /// <summary>With all cells within a radius along each axis. It grows across periodic faces only.</summary>
    public CellMasks Grown(int radius)
    {
        var grown = this;
        for (var step = 0; step < radius; step++)
        {
            for (var axis = 0; axis < grid.Dimension; axis++)
                grown = grown.GrownAlong(axis);
        }

        return grown;
    }

    private CellMasks GrownAlong(int axis)
    {
        var grown = new CellMasks(grid, shape, level);
        var (count, extent, stride) = (grid.CellsAt(level)[axis], shape.Extent[axis], shape.Stride[axis]);
        var firstLayer = shape.Below(axis, 1);
        foreach (var (tile, cells) in tiles)
        {
            var first = tile[axis] * extent;
            var last = Math.Min(first + extent, count) - 1;
            var span = (last - first) * stride;
            var (low, high) = (cells & firstLayer, cells & firstLayer << span);
            grown.Add(tile, cells | (cells ^ low) >> stride | (cells ^ high) << stride);
            AddLayer(tile, first - 1, low);
            AddLayer(tile, last + 1, high >> span);
        }

        return grown;

        void AddLayer(Index3 tile, int index, ulong layer)
        {
            index = Grid.Fold(index, count, grid.IsPeriodic(axis));
            grown.Add(tile.With(axis, index / extent), layer << (index % extent * stride));
        }
    }

    private void Add(Index3 tile, ulong cells)
    {
        if (cells != 0)
            CollectionsMarshal.GetValueRefOrAddDefault(tiles, tile, out _) |= cells;
    }
}
