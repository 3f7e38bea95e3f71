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
/// <param name="SteepAtRim">The steep ones beside a leaf of their level. What has gone on from there is lost.</param>
internal readonly record struct Drift(long Kept, long Escaped, long SteepEscaped, long SteepAtRim)
{
    /// <summary>
    /// Reaches 1 about where the error starts to exceed that of adapting at every step: when one detail in a hundred has
    /// escaped, or far fewer of the steep ones.
    /// </summary>
    public double Lag => 100.0 * (Escaped + 64 * SteepEscaped + 3 * SteepAtRim) / Math.Max(Kept, 1);

    /// <summary>Counts in a tree whose details have just been measured.</summary>
    public static Drift Of(Tree tree)
    {
        var (kept, escaped, steep, atRim) = (0L, 0L, 0L, 0L);
        for (var level = tree.Grid.MinLevel; level < tree.Grid.MaxLevel; level++)
        {
            foreach (var tile in tree[level].Tiles)
            {
                kept += BitOperations.PopCount(tile.Kept);
                escaped += BitOperations.PopCount(tile.Kept & ~tile.Chosen);
                steep += BitOperations.PopCount(tile.Steep & ~tile.Chosen);
                atRim += tile.Steep != 0 ? BitOperations.PopCount(tile.Steep & Rim(tile, tree.Shape)) : 0;
            }
        }

        return new(kept, escaped, steep, atRim);
    }

    /// <summary>The cells of a tile that are beside a leaf.</summary>
    private static ulong Rim(Tile tile, TileShape shape)
    {
        var rim = 0UL;
        for (var axis = 0; axis < shape.Dimension; axis++)
        {
            var (stride, first) = (shape.Stride[axis], shape.Below(axis, 1));
            var span = (shape.Extent[axis] - 1) * stride;
            var (below, above) = (tile.Adjacent[2 * axis]?.Leaves ?? 0, tile.Adjacent[2 * axis + 1]?.Leaves ?? 0);
            rim |= (tile.Leaves & ~first) >> stride | (tile.Leaves & ~(first << span)) << stride;
            rim |= below >> span & first | (above & first) << span;
        }

        return rim;
    }
}
