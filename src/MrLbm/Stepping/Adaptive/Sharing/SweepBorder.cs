using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;

namespace MrLbm.Stepping.Adaptive;

/// <summary>Gives a tile of this rank its values, where a sweep has left it out.</summary>
internal unsafe delegate void TileFiller(int level, Index3 tile, byte* data);

/// <summary>
/// What a sweep of the full tree cannot do on one rank. A rank sweeps the tiles that are wholly its own, and keeps
/// those near another's. Afterwards the ranks fetch these from each other, and average the tiles that they share.
/// </summary>
internal sealed unsafe class SweepBorder(Workspace space, Partition partition, TileFiller fill) : IDisposable
{
    private readonly Dictionary<(int Level, Index3 Tile), nint> kept = [];
    private readonly List<(int Level, Index3 Tile)> shared = [];
    private TilePool? pool;

    /// <summary>The tiles of this rank that it has only a part of.</summary>
    public IReadOnlyList<(int Level, Index3 Tile)> Shared => shared;

    /// <summary>One that was kept, fetched or averaged.</summary>
    public byte* this[int level, Index3 tile] => (byte*)kept[(level, tile)];

    /// <summary>Whether this rank lacks a part of a tile, or of a neighbour.</summary>
    public bool IsAtBorder(int level, Index3 tile) =>
        !partition.HasAround(space.TilingAt(level), tile, space.TilingAt(level).Reach);

    /// <summary>Is shown each tile that the sweep touches, but cannot compute.</summary>
    public void Skip(int level, Index3 tile)
    {
        if (partition.OwnerOf(level, tile) == partition.Ranks.Rank)
            shared.Add((level, tile));
    }

    /// <summary>
    /// Is shown each that it has computed. It keeps the neighbours and children of those at the border.
    /// </summary>
    public void Keep(int level, Index3 tile, byte* data)
    {
        var tiling = space.TilingAt(level);
        if (!partition.HasAround(tiling, tile, tiling.Reach + tiling.Reach) ||
            (level > space.Model.Grid.MinLevel && IsAtBorder(level - 1, tile >> 1)))
            space.Copy(data, Add(level, tile));
    }

    /// <summary>All ranks call it after the sweep. It averages the shared tiles, from the finest level up.</summary>
    public void Complete()
    {
        for (var level = space.Model.Grid.MaxLevel - 1; level >= space.Model.Grid.MinLevel; level--)
        {
            var tiles = shared.FindAll(tile => tile.Level == level);
            Fetch(tiles.SelectMany(tile => ChildrenIn(tile.Level, tile.Tile)));
            foreach (var (_, tile) in tiles)
            {
                var parents = space.TilingAt(level).Inside(tile);
                space.Transfer.Project(Add(level, tile), parents, ChildrenOf(level, tile), space.Windows[0].Ahead);
            }
        }
    }

    /// <summary>
    /// All ranks call it after <see cref="Complete"/>. It gets the neighbours and children of some tiles.
    /// </summary>
    public void FetchAround(IEnumerable<(int Level, Index3 Tile)> tiles) => Fetch(tiles.SelectMany(tile =>
        space.TilingAt(tile.Level).Around(tile.Tile, space.TilingAt(tile.Level).Reach)
            .Select(other => (tile.Level, other)).Concat(ChildrenIn(tile.Level, tile.Tile))));

    public ChildData ChildrenOf(int level, Index3 tile)
    {
        var children = default(ChildData);
        foreach (var child in ChildrenIn(level, tile))
            children[TileShape.ChildNumber(child.Tile)] = kept[child];
        return children;
    }

    public void Dispose() => pool?.Dispose();

    private IEnumerable<(int Level, Index3 Tile)> ChildrenIn(int level, Index3 tile) =>
        from number in Enumerable.Range(0, space.Shape.ChildCount)
        let child = TileShape.ChildTile(tile, number)
        where space.TilingAt(level + 1).Tiles.Contains(child)
        select (level + 1, child);

    private byte* Add(int level, Index3 tile) =>
        (byte*)(kept[(level, tile)] = (nint)(pool ??= new(space.TileBytes, workers: 1)).Rent(0));

    private byte* Own(int level, Index3 tile)
    {
        if (!kept.ContainsKey((level, tile)))
            fill(level, tile, Add(level, tile));
        return this[level, tile];
    }

    private void Fetch(IEnumerable<(int Level, Index3 Tile)> tiles)
    {
        var mail = new Mail<(int, Index3)>(partition.Ranks);
        var traffic = new TileTraffic(partition.Ranks, space.TileBytes);
        foreach (var (level, tile) in tiles)
        {
            var owner = partition.OwnerOf(level, tile);
            if (owner == partition.Ranks.Rank)
            {
                Own(level, tile);
            }
            else if (!kept.ContainsKey((level, tile)))
            {
                mail.Add(owner, (level, tile));
                traffic.Receive(owner, Add(level, tile));
            }
        }

        foreach (var (rank, asked) in mail.Deliver())
        {
            foreach (var (level, tile) in asked)
                traffic.Send(rank, Own(level, tile));
        }

        traffic.Run();
    }
}
