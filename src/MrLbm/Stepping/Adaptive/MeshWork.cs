using System.Numerics;
using System.Runtime.CompilerServices;
using MrLbm.Mesh;

namespace MrLbm.Stepping.Adaptive;

/// <summary>
/// What a step on a tree has to do, in cells, on average over the families of populations. It depends on the mesh
/// alone, and not on the threads or the processor.
/// </summary>
/// <param name="Fine">Streamed on the finest level.</param>
/// <param name="Coarse">Streamed on the other levels.</param>
/// <param name="Predicted">Children in a halo.</param>
/// <param name="Projected">Children that are averaged onto their parents.</param>
/// <param name="AtFaces">Streamed through a face with a rule.</param>
internal readonly record struct MeshWork(long Fine, long Coarse, long Predicted, long Projected, long AtFaces)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static MeshWork Of(Tree tree, int families)
    {
        var (fine, coarse, predicted, projected, atFaces) = (0L, 0L, 0L, 0L, 0L);
        for (var level = tree.Grid.MinLevel; level <= tree.Grid.MaxLevel; level++)
        {
            foreach (var tile in tree[level].Tiles)
            {
                for (var family = 0; family < families; family++)
                {
                    var streamed = tile.StreamedIn(family, tree.Shape);
                    (level == tree.Grid.MaxLevel ? ref fine : ref coarse) += InStrips(streamed);
                    predicted += InStrips(tile.ReadIn[family] & ~tile.Refined) * tree.Shape.ChildCount;
                    var averaged = tile.CoveredIn[family] & ~tile.Refined | tile.Exposed;
                    projected += InStrips(averaged) * tree.Shape.ChildCount;
                    atFaces += BitOperations.PopCount(streamed & tile.Demands.AtFaces);
                }
            }
        }

        return new(fine / families, coarse / families, predicted / families, projected / families, atFaces / families);
    }

    private static int InStrips(ulong cells) => BitOperations.PopCount(TileShape.WholeStrips(cells));
}
