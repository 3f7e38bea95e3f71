using System.Runtime.CompilerServices;
using MrLbm.Mesh;

namespace MrLbm.Stepping.Adaptive;

/// <summary>
/// Finds the cells that the stream of this rank's tiles depends on: those within its radius, and those that the halo
/// among them is predicted from. Without it every rank would fetch and predict all the way up to the roots.
/// </summary>
internal sealed class Needs(Workspace space, Tree tree)
{
    /// <summary>A program's rule sees two finest cells further in.</summary>
    private const int LeastRadius = 2;

    private readonly Dilation dilation = new(tree);

    /// <summary>Sets <see cref="Tile.Needed"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find()
    {
        for (var level = tree.Grid.MaxLevel; level >= tree.Grid.MinLevel; level--)
        {
            var set = tree[level].Set;
            var radius = Math.Max(LeastRadius, space.Stencils.RadiusAt(tree.Grid.MaxLevel - level));
            var predictionRadius = level == tree.Grid.MaxLevel ? 0 : space.Stencil;
            foreach (var tile in tree[level].Tiles)
                set[tile] = tile.Ranks.IsOwn ? tile.StreamedInAny(space.Families.Length, tree.Shape) : 0;
            dilation.Grow(tree[level], radius - predictionRadius);
            foreach (var tile in tree[level].Tiles)
                set[tile] |= ParentsOfNeededHalo(tile);
            dilation.Grow(tree[level], predictionRadius);
            foreach (var tile in tree[level].Tiles)
                tile.Needed = set[tile] & tile.Stored;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong ParentsOfNeededHalo(Tile tile)
    {
        var parents = 0UL;
        for (var number = 0; (tile.Read & ~tile.Refined) != 0 && number < tree.Shape.ChildCount; number++)
        {
            if (tile.Children[number] is { } child)
                parents |= tree.Shape.Merge(child.Needed & ~child.Exists, number);
        }

        return parents;
    }
}
