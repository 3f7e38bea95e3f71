using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Kernels;

namespace MrLbm.Mesh;

/// <summary>The sparse mesh: on each level, the tiles that hold the tree's cells and their halo.</summary>
/// <remarks>
/// A rank keeps the tiles of its <see cref="View"/>, and some beyond it, which have masks but no cells. The coarsest
/// level has all tiles of the view, and any other tile has a parent.
/// </remarks>
internal sealed unsafe class Tree : ITiles, IDisposable
{
    private readonly Level[] levels;
    private readonly IReadOnlyList<Tiling> tilings;
    private readonly Func<Tiling, Index3, TileDemands> demands;
    private long bufferCount;
    private bool areRootsSorted;

    public Tree(
        IReadOnlyList<Tiling> tilings, Partition partition, Func<Tiling, Index3, TileDemands> demands, int workers)
    {
        (Grid, Shape, this.tilings, this.demands) = (tilings[0].Grid, tilings[0].Shape, tilings, demands);
        Pool = new TilePool(tilings[0].TileBytes, workers);
        levels = [.. tilings.Select(tiling => new Level(tiling))];
        Divide(partition);
    }

    public Grid Grid { get; }

    public TileShape Shape { get; }

    /// <summary>In Morton order, after <see cref="SortRoots"/>.</summary>
    public List<Tile> Roots { get; } = [];

    public View View { get; private set; }

    public Partition Partition => View.Partition;

    public Communicator Ranks => Partition.Ranks;

    public TilePool Pool { get; }

    /// <summary>The most that the tiles can take: two buffers for each of this rank, and one for a ghost.</summary>
    public long Bytes => levels[0].Tiling.TileBytes * bufferCount;

    /// <summary>The buffer of each tile that holds the state.</summary>
    public int Current { get; private set; }

    /// <summary>A second buffer, for work that rents one for each tile.</summary>
    public int Next => 1 - Current;

    public Level this[int level] => levels[level - Grid.MinLevel];

    /// <summary>Tells each tile its ranks, and adds the roots of the new view. No mask or value moves.</summary>
    [MemberNotNull(nameof(View))]
    public void Divide(Partition partition)
    {
        View = new(partition, tilings);
        bufferCount = 0;
        ForEachTile(Place);
        foreach (var position in partition.Touched(tilings[0]))
        {
            if (Ensure(Grid.MinLevel, position).Ranks.Viewers is [])
                continue;
            foreach (var other in tilings[0].Around(position, View.Margin))
                Ensure(Grid.MinLevel, other);
        }
    }

    public void SortRoots()
    {
        if (!areRootsSorted)
            Roots.Sort((a, b) => Morton.Compare(a.Position, b.Position));
        areRootsSorted = true;
    }

    /// <summary>Gives a tile a buffer for its state, if it has none.</summary>
    public void Hold(Tile tile)
    {
        if (tile[Current] == null)
            tile[Current] = Pool.Rent(0);
    }

    /// <summary>Takes a tile's buffer back, if it has one.</summary>
    public void Release(Tile tile)
    {
        if (tile[Current] != null)
            Pool.Return(tile[Current], 0);
        tile[Current] = tile[Next] = null;
    }

    /// <summary>Takes all buffers back.</summary>
    public void ReleaseAll()
    {
        ForEachTile(tile => tile[Current] = tile[Next] = null);
        Pool.Reset();
    }

    public void SwapBuffers() => Current = Next;

    public void ForEachTile(Action<Tile> action)
    {
        foreach (var level in levels)
            level.Tiles.ForEach(action);
    }

    /// <summary>The tile at a position, which is added with its ancestors if it is missing.</summary>
    public Tile Ensure(int level, Index3 position)
    {
        if (this[level].Find(position) is { } known)
            return known;

        var parent = level > Grid.MinLevel ? Ensure(level - 1, position >> 1) : null;
        var tile = this[level].Add(position, parent);
        tile.Demands = demands(this[level].Tiling, position);
        Place(tile);
        parent?.Children[TileShape.ChildNumber(position)] = tile;
        if (parent is null)
        {
            Roots.Add(tile);
            areRootsSorted = false;
        }

        return tile;
    }

    public Tile EnsureAround(int level, Index3 cell) => Ensure(level, cell / Shape.Extent);

    /// <summary>Frees a tile that has no children and no buffer.</summary>
    public void Remove(Tile tile)
    {
        tile.Parent?.Children[TileShape.ChildNumber(tile.Position)] = null;
        if (tile.Parent is null)
            Roots.Remove(tile);
        this[tile.Level].Remove(tile);
        bufferCount -= BuffersOf(tile);
    }

    public ulong Find(int level, Index3 tile, out byte* populations)
    {
        var found = this[level].Find(tile);
        populations = found is null ? null : found[Current];
        return found?.Exists ?? 0;
    }

    /// <summary>One buffer of each child of a tile; null for a child that is missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ChildData ChildrenOf(Tile tile, int buffer)
    {
        var children = default(ChildData);
        for (var child = 0; child < Shape.ChildCount; child++)
            children[child] = tile.Children[child] is { } found ? (nint)found[buffer] : 0;
        return children;
    }

    /// <summary>All tiles, each before its children, in an order that depends on their positions alone.</summary>
    public IEnumerable<Tile> DepthFirst()
    {
        var pending = new Stack<Tile>(Enumerable.Reverse(Roots));
        while (pending.TryPop(out var tile))
        {
            yield return tile;
            for (var child = Shape.ChildCount - 1; child >= 0; child--)
            {
                if (tile.Children[child] is { } found)
                    pending.Push(found);
            }
        }
    }

    public void Dispose() => Pool.Dispose();

    private static int BuffersOf(Tile tile) => tile.Ranks.IsOwn ? 2 : tile.Ranks.IsSeen ? 1 : 0;

    private void Place(Tile tile)
    {
        tile.Ranks = View.Of(this[tile.Level].Tiling, tile.Position);
        bufferCount += BuffersOf(tile);
    }
}

/// <summary>The addresses of the populations of a tile's children.</summary>
[InlineArray(8)]
internal struct ChildData
{
    private nint first;
}
