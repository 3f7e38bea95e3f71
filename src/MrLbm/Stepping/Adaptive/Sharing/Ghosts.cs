using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;

namespace MrLbm.Stepping.Adaptive;

/// <summary>The messages that carry a tree's values between its ranks.</summary>
/// <remarks>
/// Both ends know the masks of a tile in their views, and list tiles in Morton order. So only what a plan reads has to
/// be asked for.
/// </remarks>
internal sealed unsafe class Ghosts
{
    /// <summary>The most ranks that one passes a tile on to. A root is in the view of all.</summary>
    private const int Fan = 8;

    private readonly Tree tree;
    private readonly int tileLength;
    private readonly Mail<(int Level, Index3 Tile, ulong Cells)> requests;
    private readonly Traffic<(Tile Tile, ulong Cells)> read;

    /// <summary>By the ranks that a tile has passed on its way from its owner to a viewer.</summary>
    private readonly Traffic<Tile>[] seen;

    /// <summary>By level: tiles on their way to the owners of their parents.</summary>
    private readonly Traffic<Tile>[] streamed;
    private readonly Traffic<Tile>[] existing;
    private readonly Copier<Tile> unpack;
    private readonly Copier<Tile> pack;
    private readonly Copier<(Tile Tile, ulong Cells)> unpackCells;
    private bool isViewFresh;

    public Ghosts(Tree tree)
    {
        var tiling = tree[tree.Grid.MinLevel].Tiling;
        (this.tree, tileLength, Parts) = (tree, TileTraffic.LengthOf(tiling.TileBytes), new(tiling));
        (requests, read) = (new(tree.Ranks), new(tree.Ranks));
        seen = [.. Enumerable.Range(0, HopsTo(tree.Ranks.Count)).Select(_ => new Traffic<Tile>(tree.Ranks))];
        streamed = [.. Enumerable.Range(0, tree.Grid.MaxLevel + 1).Select(_ => new Traffic<Tile>(tree.Ranks))];
        existing = Array.ConvertAll(streamed, _ => new Traffic<Tile>(tree.Ranks));
        pack = (tile, message) => TileTraffic.Pack(tile[tree.Current], message);
        unpack = (tile, message) => TileTraffic.Unpack(message, tile[tree.Current]);
        unpackCells = (part, message) => Parts.Unpack(message, part.Cells, part.Tile[tree.Current]);
    }

    public TileParts Parts { get; }

    /// <summary>All ranks call it for each new plan.</summary>
    public void Follow(StepPlan plan)
    {
        if (tree.Ranks.IsAlone)
            return;
        Outdate();
        read.Clear();
        Array.ForEach(seen, hop => hop.Clear());
        for (var level = tree.Grid.MinLevel; level <= tree.Grid.MaxLevel; level++)
        {
            streamed[level].Clear();
            existing[level].Clear();
            foreach (var tile in tree[level].Tiles)
            {
                if (tile.Streamed != 0 && tile.Ranks.Viewers.Length > 0)
                    List(tile);
            }
        }

        foreach (var tile in plan.Ghosts)
        {
            if ((tile.Needed & (tile.Leaves | tile.Exposed)) is not (not 0 and var cells))
                continue;
            requests.Add(tile.Ranks.Owner, (tile.Level, tile.Position, cells));
            read.Receive(tile.Ranks.Owner, (tile, cells), Parts.LengthOf(cells));
        }

        foreach (var (rank, tiles) in requests.Deliver())
        {
            foreach (var (level, position, cells) in tiles)
                read.Send(rank, (tree[level].Find(position)!, cells), Parts.LengthOf(cells));
        }

        tree.Ranks.Agree();
    }

    /// <summary>Is told that the state has changed.</summary>
    public void Outdate() => isViewFresh = false;

    /// <summary>All ranks call it. It gives every ghost in the view its owner's values.</summary>
    public void RefreshView()
    {
        if (isViewFresh || tree.Ranks.IsAlone)
            return;
        tree.Ranks.Agree();
        foreach (var hop in seen)
            hop.Run(pack, unpack);
        isViewFresh = true;
    }

    /// <summary>Gives them to the cells that the next stream needs. Predictions from the others go unused.</summary>
    /// <param name="packCells">Packs some cells of a tile, wherever the plan has its state.</param>
    public void RefreshRead(Copier<(Tile Tile, ulong Cells)> packCells) => read.Run(packCells, unpackCells);

    /// <summary>Passes the tiles of a level to the owners of their parents.</summary>
    public void PassStates(int level) => existing[level].Run(pack, unpack);

    /// <summary>Likewise the results of their stream, which the tiles of halo have too.</summary>
    public void PassResults(int level, Copier<Tile> packResult) => streamed[level].Run(packResult, unpack);

    private static int HopsTo(int place) => place == 0 ? 0 : 1 + HopsTo((place - 1) / Fan);

    private void List(Tile tile)
    {
        var (own, parent) = (tile.Ranks, tile.Parent?.Ranks ?? tile.Ranks);
        if (own.IsOwn != parent.IsOwn)
        {
            ListAscent(streamed[tile.Level]);
            if (tile.Exists != 0)
                ListAscent(existing[tile.Level]);
        }

        if (tile.Exists != 0)
            ListRelay(tile);

        void ListAscent(Traffic<Tile> traffic)
        {
            if (own.IsOwn)
                traffic.Send(parent.Owner, tile, tileLength);
            else
                traffic.Receive(own.Owner, tile, tileLength);
        }
    }

    /// <summary>
    /// The owner and then the other viewers form a heap, in which each passes the tile on to its children.
    /// </summary>
    private void ListRelay(Tile tile)
    {
        var (own, owner) = (tree.Ranks.Rank, tile.Ranks.Owner);
        var others = tile.Ranks.Viewers;
        if (!tile.Ranks.IsOwn)
        {
            others = [.. others];
            others[Array.IndexOf(others, owner)] = own;
            Array.Sort(others);
        }

        var place = Array.IndexOf(others, own) + 1;
        if (place > 0)
            seen[HopsTo(place) - 1].Receive(place > Fan ? others[(place - 1) / Fan - 1] : owner, tile, tileLength);
        for (var child = Fan * place; child < Math.Min(others.Length, Fan * (place + 1)); child++)
            seen[HopsTo(place)].Send(others[child], tile, tileLength);
    }
}
