using System.Runtime.CompilerServices;
using MrLbm.Kernels;

namespace MrLbm.Mesh;

/// <summary>Grows a set of cells of one level by its neighbours, adding the tiles that it grows into.</summary>
/// <remarks>A mirrored neighbour is nearer than its image, so a face that is not periodic ends the growth.</remarks>
internal sealed class Dilation(Tree tree)
{
    private int current;

    /// <summary>A tile's part of the set.</summary>
    public ref ulong this[Tile tile] => ref tile.Work[current];

    /// <summary>Grows the set along the axes whose bits are given, or along all.</summary>
    public void Grow(Level level, int radius, int axes = 0b111)
    {
        for (var step = 0; step < radius; step++)
        {
            for (var axis = 0; axis < tree.Grid.Dimension; axis++)
            {
                if ((axes >> axis & 1) != 0)
                    GrowAlong(level, axis);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GrowAlong(Level level, int axis)
    {
        var tiling = level.Tiling;
        var (stride, extent, lastTile) = (tree.Shape.Stride[axis], tree.Shape.Extent[axis], tiling.Tiles[axis] - 1);
        var firstLayer = tree.Shape.Below(axis, 1);
        var (fullSpan, lastSpan) = ((extent - 1) * stride, (tiling.Cells[axis] - 1) % extent * stride);
        var (from, to, tiles) = (current & 1, ~current & 1, level.Tiles);

        // A tile that is added joins the end of the list, and takes its cells when its turn comes.
        for (var i = 0; i < tiles.Count; i++)
        {
            var tile = tiles[i];
            var (cells, position) = (tile.Work[from], tile.Position[axis]);
            var span = position == lastTile ? lastSpan : fullSpan;
            var (low, high) = (cells & firstLayer, cells & firstLayer << span);
            var grown = cells | (cells ^ low) >> stride | (cells ^ high) << stride;

            if (tile.Adjacent[2 * axis] is { } below)
                grown |= below.Work[from] >> (position == 0 ? lastSpan : fullSpan) & firstLayer;
            else if (low != 0)
                AddNeighbour(tiling, tile, axis, -1);

            if (tile.Adjacent[2 * axis + 1] is { } above)
                grown |= (above.Work[from] & firstLayer) << span;
            else if (high != 0)
                AddNeighbour(tiling, tile, axis, 1);

            tile.Work[to] = grown;
        }

        current = to;
    }

    private void AddNeighbour(Tiling tiling, Tile tile, int axis, int direction)
    {
        if (tiling.Neighbour(tile.Position, default(Index3).With(axis, direction)) is { } position)
            tree.Ensure(tile.Level, position);
    }
}
