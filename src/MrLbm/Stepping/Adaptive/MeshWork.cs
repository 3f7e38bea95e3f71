using System.Numerics;
using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Mesh;

namespace MrLbm.Stepping.Adaptive;

/// <summary>
/// What a step on a tree has to do, in cells. It depends on the mesh alone, and not on the ranks, the threads or the
/// processor.
/// </summary>
/// <param name="Fine">Streamed on the finest level.</param>
/// <param name="Coarse">Streamed on the other levels.</param>
/// <param name="Predicted">Children in a halo.</param>
/// <param name="Projected">Children that are averaged onto their parents.</param>
/// <param name="AtFaces">Streamed through a face with a rule.</param>
internal readonly record struct MeshWork(long Fine, long Coarse, long Predicted, long Projected, long AtFaces)
{
    /// <summary>In updates of a uniform cell. docs/performance.md says how the weights were measured.</summary>
    public double Cost => 2 * Fine + 4 * Coarse + 1.5 * Predicted + 0.8 * Projected + 6 * AtFaces;

    public static MeshWork operator +(MeshWork a, MeshWork b) => new(
        a.Fine + b.Fine, a.Coarse + b.Coarse, a.Predicted + b.Predicted, a.Projected + b.Projected,
        a.AtFaces + b.AtFaces);

    /// <summary>That of this rank's tiles, summed over the families of populations.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static MeshWork Of(Tree tree, int families)
    {
        var work = default(MeshWork);
        for (var level = tree.Grid.MinLevel; level <= tree.Grid.MaxLevel; level++)
        {
            var tiles = tree[level].Tiles;
            for (var i = 0; i < tiles.Count; i++)
            {
                Tile.Fetch(tiles[Math.Min(i + Tile.FetchLead, tiles.Count - 1)]);
                work += tiles[i] is { Streamed: not 0, Ranks.IsOwn: true } ? Of(tiles[i], tree, families) : default;
            }
        }

        return work;
    }

    /// <summary>That of one tile, summed over the families.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static MeshWork Of(Tile tile, Tree tree, int families)
    {
        var (cells, predicted, projected, atFaces) = (0L, 0L, 0L, 0L);
        for (var family = 0; family < families; family++)
        {
            var streamed = tile.StreamedIn(family, tree.Shape);
            cells += InStrips(streamed);
            predicted += InStrips(tile.ReadIn[family] & ~tile.Refined) * tree.Shape.ChildCount;
            projected += InStrips(tile.CoveredIn[family] & ~tile.Refined | tile.Exposed) * tree.Shape.ChildCount;
            atFaces += BitOperations.PopCount(streamed & tile.Demands.AtFaces);
        }

        var isFinest = tile.Level == tree.Grid.MaxLevel;
        return new(isFinest ? cells : 0, isFinest ? 0 : cells, predicted, projected, atFaces);
    }

    /// <summary>The sum over all ranks, which ask together, as a mean over the families.</summary>
    public MeshWork Over(Communicator ranks, int families)
    {
        Span<long> sums = [Fine, Coarse, Predicted, Projected, AtFaces];
        ranks.Reduce(sums, Combining.Sum);
        return new(sums[0] / families, sums[1] / families, sums[2] / families, sums[3] / families, sums[4] / families);
    }

    private static int InStrips(ulong cells) => BitOperations.PopCount(TileShape.WholeStrips(cells));
}
