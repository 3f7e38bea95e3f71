using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Mesh;

namespace MrLbm.Stepping.Adaptive;

/// <summary>Works on one tile. No two calls at the same time have the same <paramref name="worker"/>.</summary>
internal delegate void TileJob(Tile tile, int worker);

/// <summary>
/// Shares tiles among the team. A walk goes depth first and takes each tile after its children, so that these are
/// projected while they are still in cache.
/// </summary>
/// <remarks>
/// A share is a few whole subtrees. A tile above them, in the crown, falls to the worker that finishes its last child.
/// </remarks>
internal sealed class TreeWalk
{
    /// <summary>The fewest tiles that are worth handing to another thread.</summary>
    private const int Grain = 16;

    private const int SharesPerWorker = 24;

    private readonly Tree tree;
    private readonly Team team;
    private readonly Lookahead[] lookaheads;
    private readonly Job doShare;
    private readonly Job doListed;

    // Both hold the same small subtrees in the same order.
    private readonly List<Tile> childrenFirst = [];
    private readonly List<Tile> parentsFirst = [];
    private readonly List<(Tile Tile, int Children)> crown = [];
    private readonly List<int> shareEnds = [];
    private List<Tile> listed = [];
    private TileJob job = (_, _) => { };
    private bool isBackwards;

    public TreeWalk(Tree tree, Team team, Lookahead[] lookaheads)
    {
        (this.tree, this.team, this.lookaheads, doShare) = (tree, team, lookaheads, DoShare);
        doListed = (item, worker) => job(listed[item], worker);
    }

    /// <summary>Cuts the tree into shares of equal size. Call it whenever the tree has changed.</summary>
    public void Plan()
    {
        var total = 0;
        foreach (var root in tree.Roots)
            total += root.Weight;

        childrenFirst.Clear();
        parentsFirst.Clear();
        crown.Clear();
        shareEnds.Clear();
        var shares = team.Size == 1 || total < 8 * Grain ? 1 : Math.Min(total / Grain, SharesPerWorker * team.Size);
        foreach (var root in tree.Roots)
            Cut(root, (total + shares - 1) / shares);
        shareEnds.Add(childrenFirst.Count);
    }

    /// <summary>Does a job that reads the tiles with their halo.</summary>
    public void Forwards(TileJob job) => Walk(job, isBackwards: false);

    /// <summary>Reads the tree's cells from the end, where <see cref="Forwards"/> left the cache.</summary>
    public void Backwards(TileJob job) => Walk(job, isBackwards: true);

    public void ForEach(List<Tile> tiles, TileJob job)
    {
        (listed, this.job) = (tiles, job);
        team.For(tiles.Count, doListed, Grain);
    }

    private void Walk(TileJob job, bool isBackwards)
    {
        (this.job, this.isBackwards) = (job, isBackwards);
        foreach (var (tile, children) in crown)
            tile.ChildrenLeft = children;
        team.For(shareEnds.Count, doShare, isBackwards: isBackwards);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DoShare(int share, int worker)
    {
        var (start, end) = (share == 0 ? 0 : shareEnds[share - 1], shareEnds[share]);
        var (order, at, step) = isBackwards ? (parentsFirst, end - 1, -1) : (childrenFirst, start, 1);
        lookaheads[worker].Follow(order, at, end - start, step, tree.Current, withHalo: !isBackwards);
        for (var left = end - start; left > 0; left--, at += step)
        {
            lookaheads[worker].Advance();
            var tile = order[at];
            job(tile, worker);
            while (tile.Parent is { ChildrenLeft: > 0 } parent && Interlocked.Decrement(ref parent.ChildrenLeft) == 0)
                job(tile = parent, worker);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cut(Tile tile, int shareSize)
    {
        if (tile.Weight <= shareSize)
        {
            if (childrenFirst.Count + tile.Weight / 2 > (shareEnds.Count + 1) * shareSize)
                shareEnds.Add(childrenFirst.Count);
            List(tile);
            return;
        }

        var children = 0;
        foreach (var child in tile.Children)
        {
            if (child is null)
                continue;
            Cut(child, shareSize);
            children++;
        }

        crown.Add((tile, children));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void List(Tile tile)
    {
        parentsFirst.Add(tile);
        for (var number = 0; tile.Weight > 1 && number < tree.Shape.ChildCount; number++)
        {
            if (tile.Children[number] is { } child)
                List(child);
        }

        childrenFirst.Add(tile);
    }
}
