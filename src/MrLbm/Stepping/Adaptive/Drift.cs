using System.Numerics;
using MrLbm.Mesh;

namespace MrLbm.Stepping.Adaptive;

/// <summary>How far the details have moved since the mesh was chosen, in groups of siblings.</summary>
/// <remarks>
/// A detail at its level's threshold weighs the same in the error on every level, so plain counts can be compared.
/// </remarks>
/// <param name="Kept">Those that reach the threshold.</param>
/// <param name="Escaped">Those of them that the mesh holds only because it was rounded.</param>
/// <param name="SteepEscaped">Those of these that are <see cref="Tile.Steep"/>.</param>
/// <param name="AtRim">The kept ones beside a leaf of their level. What has gone on from there is lost.</param>
/// <param name="SteepAtRim">Those of these that are steep.</param>
internal readonly record struct Drift(long Kept, long Escaped, long SteepEscaped, long AtRim, long SteepAtRim)
{
    /// <summary>
    /// Reaches 1 about where the error starts to exceed that of adapting at every step: when one detail in a hundred
    /// has escaped, or far fewer of the steep ones, or when one in twelve is at the rim. That last is how a plane front
    /// shows where the tiles are too thin to give it room to escape into.
    /// </summary>
    public double Lag =>
        100 * ShareOf(Escaped + 64 * SteepEscaped + 3 * SteepAtRim) + Math.Pow(12 * ShareOf(AtRim), 2);

    /// <summary>Counts in a tree whose details have just been measured. All ranks ask together.</summary>
    public static Drift Of(Tree tree)
    {
        long kept = 0, escaped = 0, steepEscaped = 0, atRim = 0, steepAtRim = 0;
        for (var level = tree.Grid.MinLevel; level < tree.Grid.MaxLevel; level++)
        {
            foreach (var tile in tree[level].Tiles)
            {
                if (tile.Kept == 0)
                    continue;
                var rim = Rim(tile, tree[level].Tiling);
                kept += BitOperations.PopCount(tile.Kept);
                escaped += BitOperations.PopCount(tile.Kept & ~tile.Chosen);
                steepEscaped += BitOperations.PopCount(tile.Steep & ~tile.Chosen);
                atRim += BitOperations.PopCount(tile.Kept & rim);
                steepAtRim += BitOperations.PopCount(tile.Steep & rim);
            }
        }

        Span<long> sums = [kept, escaped, steepEscaped, atRim, steepAtRim];
        tree.Ranks.Reduce(sums, Hardware.Combining.Sum);
        return new(sums[0], sums[1], sums[2], sums[3], sums[4]);
    }

    /// <summary>The cells of a tile that are beside a leaf.</summary>
    private static ulong Rim(Tile tile, Tiling tiling)
    {
        var (shape, rim) = (tiling.Shape, 0UL);
        for (var axis = 0; axis < shape.Dimension; axis++)
        {
            var (stride, first) = (shape.Stride[axis], shape.Below(axis, 1));
            var span = (shape.Extent[axis] - 1) * stride;
            var below = tile.Beside(tiling, axis, -1)?.Leaves ?? 0;
            var above = tile.Beside(tiling, axis, 1)?.Leaves ?? 0;
            rim |= (tile.Leaves & ~first) >> stride | (tile.Leaves & ~(first << span)) << stride;
            rim |= below >> span & first | (above & first) << span;
        }

        return rim;
    }

    private double ShareOf(long count) => (double)count / Math.Max(Kept, 1);
}
