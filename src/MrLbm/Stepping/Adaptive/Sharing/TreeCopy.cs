using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;

namespace MrLbm.Stepping.Adaptive;

/// <summary>A tree's state in the view of this rank's box, to set it beside what is divided into boxes.</summary>
internal sealed unsafe class TreeCopy : ITiles, IDisposable
{
    private readonly Dictionary<(int Level, Index3 Tile), (ulong Exists, nint Populations)> tiles = [];
    private readonly TilePool pool;

    /// <summary>All ranks make it together.</summary>
    public TreeCopy(Workspace space, Tree tree)
    {
        var (model, tileBytes) = (space.Model, space.TileBytes);
        var (view, traffic) = (new View(model.Boxes, space.Tilings), new TileTraffic(model.Ranks, tileBytes));
        var mail = new Mail<(int Level, Index3 Tile, ulong Exists)>(model.Ranks);
        tree.ForEachTile(tile =>
        {
            if (tile is not { Exists: not 0, Ranks.IsOwn: true })
                return;
            var ranks = view.Of(space.TilingAt(tile.Level), tile.Position);
            if (ranks.IsSeen)
                tiles[(tile.Level, tile.Position)] = (tile.Exists, (nint)tile[tree.Current]);
            foreach (var rank in ranks.Viewers)
            {
                mail.Add(rank, (tile.Level, tile.Position, tile.Exists));
                traffic.Send(rank, tile[tree.Current]);
            }
        });

        var coming = mail.Deliver();
        var bytes = coming.Sum(box => (double)box.Items.Length) * tileBytes;
        model.Memory.Require(tree.Pool.Bytes + bytes, held: tree.Pool.Bytes);
        pool = new(tileBytes, workers: 1);
        try
        {
            foreach (var (rank, items) in coming)
            {
                foreach (var (level, position, exists) in items)
                {
                    var populations = pool.Rent(0);
                    tiles[(level, position)] = (exists, (nint)populations);
                    traffic.Receive(rank, populations);
                }
            }

            traffic.Run();
        }
        catch
        {
            pool.Dispose();
            throw;
        }
    }

    public ulong Find(int level, Index3 tile, out byte* populations)
    {
        tiles.TryGetValue((level, tile), out var found);
        populations = (byte*)found.Populations;
        return found.Exists;
    }

    public void Dispose() => pool.Dispose();
}
