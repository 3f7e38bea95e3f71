using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Mesh;

namespace MrLbm.Stepping.Adaptive;

/// <summary>Works on one tile. No two calls at the same time have the same <paramref name="worker"/>.</summary>
internal delegate void TileJob(Tile tile, int worker);

/// <summary>
/// Shares tiles among the team. A walk goes depth first, so that children are projected while they are still in cache.
/// </summary>
internal sealed class TreeWalk
{
    /// <summary>The fewest tiles that are worth handing to another thread.</summary>
    private const int Grain = 16;

    private readonly Tree tree;
    private readonly Team team;
    private readonly Job walkShare;
    private readonly Job doListed;
    private readonly List<Tile> subtrees = [];
    private readonly List<Tile> crown = [];
    private (TileJob Enter, TileJob Leave) jobs;
    private List<Tile> listed = [];
    private bool backwards;
    private int total;

    public TreeWalk(Tree tree, Team team)
    {
        (this.tree, this.team) = (tree, team);
        doListed = (item, worker) => jobs.Enter(listed[item], worker);
        walkShare = (item, worker) =>
        {
            if (item < subtrees.Count)
                Visit(subtrees[backwards ? ^(item + 1) : item], worker);
            else
                jobs.Enter(crown[item - subtrees.Count], worker);
        };
    }

    /// <summary>Cuts the tree into small subtrees and the crown above them. Call it whenever the tree has changed.</summary>
    public void Plan()
    {
        total = 0;
        foreach (var root in tree.Roots)
            total += root.Weight;

        subtrees.Clear();
        crown.Clear();
        foreach (var root in tree.Roots)
            Cut(root, team.Size == 1 ? total : Math.Max(Grain, total / (16 * team.Size)));
    }

    /// <summary>Enters each tile, and leaves it once it has been entered and its children have been left.</summary>
    /// <param name="enter">The first job.</param>
    /// <param name="leave">The second.</param>
    /// <param name="backwards">Starts where the last walk ended, with the tiles that are still in cache.</param>
    public void Walk(TileJob enter, TileJob leave, bool backwards = false)
    {
        (jobs, this.backwards) = ((enter, leave), backwards);
        var items = subtrees.Count + crown.Count;
        team.For(items, walkShare, grain: total < 8 * Grain ? items : 1);
        foreach (var tile in crown)
            leave(tile, 0);
    }

    public void ForEach(List<Tile> tiles, TileJob job)
    {
        (listed, jobs.Enter) = (tiles, job);
        team.For(tiles.Count, doListed, Grain);
    }

    private void Cut(Tile tile, int limit)
    {
        if (tile.Weight <= limit)
        {
            subtrees.Add(tile);
            return;
        }

        foreach (var child in tile.Children)
        {
            if (child is not null)
                Cut(child, limit);
        }

        crown.Add(tile);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit(Tile tile, int worker)
    {
        jobs.Enter(tile, worker);
        var count = tile.Weight == 1 ? 0 : tree.Shape.ChildCount;
        for (var i = 0; i < count; i++)
        {
            if (tile.Children[backwards ? count - 1 - i : i] is { } child)
                Visit(child, worker);
        }

        jobs.Leave(tile, worker);
    }
}
