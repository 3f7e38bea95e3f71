using MrLbm.Kernels;

namespace MrLbm.Mesh;

/// <summary>The sparse mesh: on each level, the tiles that hold the tree's cells and their halo.</summary>
/// <remarks>The coarsest level has all its tiles, and any other tile has a parent.</remarks>
internal sealed unsafe class Tree : IDisposable
{
    private readonly TilePool pool;
    private readonly Level[] levels;
    private readonly Func<Tiling, Index3, TileDemands> demands;

    public Tree(IReadOnlyList<Tiling> tilings, Func<Tiling, Index3, TileDemands> demands, int workers)
    {
        (Grid, Shape, this.demands) = (tilings[0].Grid, tilings[0].Shape, demands);
        pool = new TilePool(tilings[0].TileSize, workers);
        levels = [.. tilings.Select(tiling => new Level(tiling))];
        Roots = [.. tilings[0].Tiles.All().Select(position => Ensure(Grid.MinLevel, position))];
        foreach (var root in Roots)
            root.Exists = root.Streamed = root.Stored = tilings[0].Inside(root.Position);
    }

    public Grid Grid { get; }

    public TileShape Shape { get; }

    public Tile[] Roots { get; }

    public long Bytes => pool.Bytes;

    /// <inheritdoc cref="TilePool.Absent"/>
    public double* Absent => pool.Absent;

    /// <summary>The buffer of each tile that holds the state.</summary>
    public int Current { get; private set; }

    /// <summary>The one that takes the next state. A tile has it from <see cref="RentNext"/> on.</summary>
    public int Next => 1 - Current;

    public Level this[int level] => levels[level - Grid.MinLevel];

    public double* RentNext(Tile tile, int worker) => tile[Next] = pool.Rent(worker);

    /// <summary>Gives up a tile's state, once nothing will read it.</summary>
    public void ReturnCurrent(Tile tile, int worker) => pool.Return(tile[Current], worker);

    /// <summary>Follows <see cref="RentNext"/> and <see cref="ReturnCurrent"/> of every tile.</summary>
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
        tile[Current] = pool.Add();
        tile.Demands = demands(this[level].Tiling, position);
        parent?.Children[TileShape.ChildNumber(position)] = tile;
        return tile;
    }

    public Tile EnsureAround(int level, Index3 cell) => Ensure(level, cell / Shape.Extent);

    /// <summary>Frees a tile that has no children.</summary>
    public void Remove(Tile tile)
    {
        tile.Parent!.Children[TileShape.ChildNumber(tile.Position)] = null;
        this[tile.Level].Remove(tile);
        pool.Remove(tile[Current]);
    }

    /// <summary>One buffer of each child of a tile; null for a child that is missing.</summary>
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

    public void Dispose() => pool.Dispose();
}

/// <summary>The addresses of the populations of a tile's children.</summary>
[System.Runtime.CompilerServices.InlineArray(8)]
internal struct ChildData
{
    private nint first;
}
