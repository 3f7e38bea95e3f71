using System.Numerics;
using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;

namespace MrLbm.Multiresolution;

/// <summary>
/// Turns the details that reach the threshold into the next tree: enlargement, grading, and the halo that the stream
/// needs. It works on bit masks alone.
/// </summary>
/// <remarks>
/// The order is that of the paper's section 4.1.1. Siblings exist together, so each set of cells is held as the set of
/// their parents, where a radius is half as large. Enlargement and grading distribute over a union, so each rank does
/// them for its own details, and the owners of the tiles join the results.
/// </remarks>
internal sealed class Adaptation(Tree tree, int stencil, StreamStencils stencils, Family[] families)
{
    /// <summary>The steps that a tile outlives its use, since the edge of the mesh flickers.</summary>
    private const int Patience = 4;

    private readonly Dilation dilation = new(tree);
    private readonly Halo halo = new(tree, stencil, stencils, families);
    private readonly Mail<(int Level, Index3 Tile, ulong Cells)> mail = new(tree.Ranks);
    private readonly Grid grid = tree.Grid;
    private readonly TileShape shape = tree.Shape;

    /// <summary>
    /// Whether a mesh stands for some steps. Only then does it pay to find <see cref="Tile.Exposed"/>.
    /// </summary>
    public bool IsLasting { get; init; }

    /// <summary>Those of all ranks.</summary>
    public long LeafCount { get; private set; }

    /// <summary>Whether the last run refined other cells than the one before.</summary>
    public bool HasChanged { get; private set; }

    /// <summary>For each level from the coarsest, the tiles with newly refined cells.</summary>
    public List<Tile>[] Refining { get; } =
        [.. Enumerable.Range(0, tree.Grid.MaxLevel - tree.Grid.MinLevel + 1).Select(_ => new List<Tile>())];

    /// <summary>
    /// Uses up each tile's <see cref="Tile.Kept"/>, <see cref="Tile.Sharp"/> and <see cref="Tile.Required"/>.
    /// </summary>
    /// <param name="rounds">Whether each tile that has a cell of the tree gets all its cells.</param>
    public void Run(bool rounds)
    {
        for (var level = grid.MaxLevel - 1; level >= grid.MinLevel; level--)
        {
            Choose(tree[level], rounds);
            Grade(tree[level]);
        }

        Complete(rounds);
    }

    /// <summary>Builds the tree of the chosen cells. After a run it may be repeated, for another partition.</summary>
    /// <inheritdoc cref="Run" path="/param"/>
    public void Complete(bool rounds)
    {
        if (!tree.Ranks.IsAlone)
            JoinChoices();
        HasChanged = false;
        for (var level = grid.MaxLevel - 1; level >= grid.MinLevel; level--)
        {
            Refine(tree[level], rounds);
            halo.Surround(tree[level]);
            if (IsLasting)
                halo.FindExposed(tree[level]);
        }

        LeafCount = 0;
        for (var level = grid.MinLevel; level <= grid.MaxLevel; level++)
        {
            tree[level].Tiles.Clear();
            Refining[level - grid.MinLevel].Clear();
        }

        SettleRoots();
        Span<long> counts = [LeafCount, HasChanged ? 1 : 0];
        tree.Ranks.Reduce(counts, Combining.Sum);
        (LeafCount, HasChanged) = (counts[0], counts[1] > 0);
    }

    /// <summary>Kept cells bring their neighbours within the scheme's reach, and sharp ones one more level.</summary>
    /// <remarks>The paper's enlargement: section 4.2, and equation (4.1) for the sharp ones.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Choose(Level level, bool rounds)
    {
        foreach (var tile in level.Tiles)
            level.Set[tile] = tile.Kept;
        dilation.Grow(level, Halo.Halved(stencils.RadiusAt(0)));

        foreach (var tile in level.Tiles)
        {
            var sharp = tile.Parent is { } parent ? shape.Split(parent.Sharp, TileShape.ChildNumber(tile.Position)) : 0;
            tile.Chosen = level.Set[tile] | sharp | tile.Required | tile.Demands.Pinned;
            level.Set[tile] = Rounded(tile, rounds);
            tile.Kept = tile.Sharp = tile.Steep = tile.Required = 0;
        }
    }

    /// <summary>The cells within the prediction's stencil of a refined one must exist.</summary>
    /// <remarks>The paper's grading, Definition 3.6.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Grade(Level level)
    {
        dilation.Grow(level, stencil);
        foreach (var tile in level.Tiles)
            tile.Parent?.Required |= shape.Merge(level.Set[tile], TileShape.ChildNumber(tile.Position));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Rounded(Tile tile, bool rounds) =>
        rounds && tile.Chosen != 0 ? shape.WholeRegions(tile.Chosen) & tile.Inside : tile.Chosen;

    /// <summary>Gives each tile in and beside the view the cells that any rank has chosen; the rest get none.</summary>
    /// <remarks>
    /// They go by way of the owner, or else each rank that touches a root would write to every other.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void JoinChoices()
    {
        for (var level = grid.MinLevel; level < grid.MaxLevel; level++)
        {
            foreach (var tile in tree[level].Tiles)
            {
                if (tile.Chosen == 0 || tile.Ranks.IsOwn)
                    continue;
                mail.Add(tile.Ranks.Owner, (level, tile.Position, tile.Chosen));
                tile.Chosen = 0;
            }
        }

        TakeChoices();
        for (var level = grid.MinLevel; level < grid.MaxLevel; level++)
        {
            foreach (var tile in tree[level].Tiles)
            {
                foreach (var rank in tile.Chosen != 0 ? tile.Ranks.Informed : [])
                    mail.Add(rank, (level, tile.Position, tile.Chosen));
            }
        }

        TakeChoices();
    }

    private void TakeChoices()
    {
        foreach (var (_, choices) in mail.Deliver())
        {
            foreach (var (level, position, cells) in choices)
                tree.Ensure(level, position).Chosen |= cells;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Refine(Level level, bool rounds)
    {
        foreach (var tile in level.Tiles)
        {
            var refined = Rounded(tile, rounds);
            HasChanged |= refined != tile.Refined;
            (tile.NewlyRefined, tile.Refined, tile.Exposed) = (refined & ~tile.Refined, refined, refined);
        }
    }

    private void SettleRoots()
    {
        tree.SortRoots();
        for (var i = 0; i < tree.Roots.Count; i++)
        {
            var root = tree.Roots[i];
            root.Exists = root.Streamed = root.Stored = root.Ranks.IsSeen ? root.Inside : 0;
            if (!Settle(root, isNeeded: root.Ranks.IsSeen))
                i--;
        }
    }

    /// <summary>Hands a tile's choices down its subtree, adds and frees tiles, and lists the step's work.</summary>
    /// <returns>Whether the tile stays.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Settle(Tile tile, bool isNeeded)
    {
        // The result of another rank's child needs room too, even if it is all halo.
        if (tile.Exists != 0 || (!tile.Ranks.IsOwn && tile is { Streamed: not 0, Parent.Ranks.IsOwn: true }))
            tree.Hold(tile);
        else
            tree.Release(tile);
        LeafCount += tile.Ranks.IsOwn ? BitOperations.PopCount(tile.Leaves) : 0;
        (tile.Weight, tile.Idle) = (1, isNeeded || tile.Chosen != 0 ? 0 : tile.Idle + 1);
        for (var number = 0; tile.Level < grid.MaxLevel && number < shape.ChildCount; number++)
            SettleChild(tile, number);
        if (tile.NewlyRefined != 0 && tile.Ranks.IsSeen)
            Refining[tile.Level - grid.MinLevel].Add(tile);

        var stays = tile.Idle <= Patience || tile.Weight > 1;
        if (stays)
            tree[tile.Level].Tiles.Add(tile);
        else
            tree.Remove(tile);
        return stays;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SettleChild(Tile tile, int number)
    {
        var isNeeded = (tile.Read & shape.Region(number)) != 0 && tile.Ranks.IsSeen;
        var child = tile.Children[number];
        if (child is null)
        {
            if (!isNeeded)
                return;
            child = tree.Ensure(tile.Level + 1, TileShape.ChildTile(tile.Position, number));
            tree[child.Level].Tiles.RemoveAt(tree[child.Level].Tiles.Count - 1);
        }

        if (child.Ranks.IsSeen)
        {
            (child.Exists, child.Streamed) = (shape.Split(tile.Refined, number), shape.Split(tile.Covered, number));
            child.Stored = shape.Split(tile.Read, number);
            child.Exposed |= shape.Split(tile.Exposed, number) & child.Refined;
        }
        else
        {
            child.Exists = child.Streamed = child.Stored = 0;
            tile.NewlyRefined &= ~shape.Region(number);
        }

        if (Settle(child, isNeeded))
            tile.Weight += child.Weight;
    }
}
