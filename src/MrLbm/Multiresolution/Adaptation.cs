using System.Numerics;
using System.Runtime.CompilerServices;
using MrLbm.Mesh;

namespace MrLbm.Multiresolution;

/// <summary>
/// Turns the details that reach the threshold into the next tree: enlargement, grading, and the halo that the stream
/// needs. It works on bit masks alone.
/// </summary>
/// <remarks>
/// The order is that of the paper's section 4.1.1. Siblings exist together, so each set of cells is held as the set of
/// their parents, where a radius is half as large.
/// </remarks>
internal sealed class Adaptation(Tree tree, int stencil, StreamStencils stencils, Family[] families)
{
    /// <summary>The steps that a tile outlives its use, since the edge of the mesh flickers.</summary>
    private const int Patience = 4;

    private readonly Dilation dilation = new(tree);
    private readonly Halo halo = new(tree, stencil, stencils, families);
    private readonly Grid grid = tree.Grid;
    private readonly TileShape shape = tree.Shape;

    /// <summary>
    /// Whether a mesh stands for some steps. Only then does it pay to find <see cref="Tile.Exposed"/>.
    /// </summary>
    public bool IsLasting { get; init; }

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
        HasChanged = false;
        for (var level = grid.MaxLevel - 1; level >= grid.MinLevel; level--)
        {
            ChooseRefined(tree[level], rounds);
            Grade(tree[level]);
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

        foreach (var root in tree.Roots)
            Settle(root);
    }

    /// <summary>Kept cells bring their neighbours within the scheme's reach, and sharp ones one more level.</summary>
    /// <remarks>The paper's enlargement: section 4.2, and equation (4.1) for the sharp ones.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ChooseRefined(Level level, bool rounds)
    {
        foreach (var tile in level.Tiles)
            dilation[tile] = tile.Kept;
        dilation.Grow(level, Halo.Halved(stencils.RadiusAt(0)));

        foreach (var tile in level.Tiles)
        {
            var sharp = tile.Parent is { } parent ? shape.Split(parent.Sharp, TileShape.ChildNumber(tile.Position)) : 0;
            var refined = dilation[tile] | sharp | tile.Required | tile.Demands.Pinned;
            tile.Chosen = refined;
            if (rounds && refined != 0)
                refined = shape.WholeRegions(refined) & tile.Inside;
            HasChanged |= refined != tile.Refined;
            (tile.NewlyRefined, tile.Refined, dilation[tile]) = (refined & ~tile.Refined, refined, refined);
            tile.Exposed = refined;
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
            tile.Parent?.Required |= shape.Merge(dilation[tile], TileShape.ChildNumber(tile.Position));
    }

    /// <summary>Hands a tile's choices down its subtree, adds and frees tiles, and lists the step's work.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Settle(Tile tile)
    {
        LeafCount += BitOperations.PopCount(tile.Leaves);
        tile.Weight = 1;
        if (tile.NewlyRefined != 0)
            Refining[tile.Level - grid.MinLevel].Add(tile);

        for (var number = 0; tile.Level < grid.MaxLevel && number < shape.ChildCount; number++)
        {
            var isNeeded = (tile.Read & shape.Region(number)) != 0;
            var child = tile.Children[number];
            if (child is null)
            {
                if (!isNeeded)
                    continue;
                child = tree.Ensure(tile.Level + 1, TileShape.ChildTile(tile.Position, number));
                tree[child.Level].Tiles.RemoveAt(tree[child.Level].Tiles.Count - 1);
            }

            (child.Exists, child.Streamed) = (shape.Split(tile.Refined, number), shape.Split(tile.Covered, number));
            child.Stored = shape.Split(tile.Read, number);
            child.Exposed |= shape.Split(tile.Exposed, number) & child.Refined;
            child.Idle = isNeeded ? 0 : child.Idle + 1;
            if (child.Exists != 0)
                tree.Hold(child);
            else
                tree.Release(child);

            Settle(child);
            if (child.Idle > Patience && child.Weight == 1)
            {
                tree.Remove(child);
                continue;
            }

            tree[child.Level].Tiles.Add(child);
            tile.Weight += child.Weight;
        }

        if (tile.Parent is null)
            tree[tile.Level].Tiles.Add(tile);
    }
}
