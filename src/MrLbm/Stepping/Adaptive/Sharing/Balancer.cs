using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Multiresolution;

namespace MrLbm.Stepping.Adaptive;

/// <summary>Divides a tree anew when one rank has too much of its work. No result depends on when it does.</summary>
internal sealed unsafe class Balancer(Workspace space, Tree tree, Adaptation adaptation)
{
    /// <summary>By how much the largest load may outgrow the best that the last division reached.</summary>
    private const double Slack = 1.03;

    /// <summary>In the times of two ranks, a finest cell costs this much less than it counts.</summary>
    private const double FineRebate = 0.5;

    private double reached = 1;
    private MeshWork? ownWork;

    /// <summary>That of this rank. It is counted once for each mesh.</summary>
    public MeshWork OwnWork => ownWork ??= MeshWork.Of(tree, space.Families.Length);

    /// <summary>The largest load of a rank over their mean. All ranks ask together.</summary>
    public double Imbalance =>
        (double)tree.Ranks.Max(LoadOf(OwnWork)) * tree.Ranks.Count / tree.Ranks.Sum(LoadOf(OwnWork));

    /// <summary>Is told that the mesh has changed.</summary>
    public void Forget() => ownWork = null;

    /// <summary>Follows an adaptation, and precedes its plan.</summary>
    /// <param name="rounds">As in that adaptation.</param>
    /// <param name="hasValues">Whether the tiles have been filled.</param>
    /// <returns>Whether any tile may have a new owner.</returns>
    public bool Balance(bool rounds, bool hasValues)
    {
        // The reconstructed collision visits every finest cell, and that work is equal in boxes.
        if (tree.Ranks.IsAlone || space.Model.Setup.Mesh.Collision == Collision.Reconstructed)
            return false;
        if (tree.Partition is MortonPartition && Imbalance <= Slack * reached)
            return false;

        var (before, traffic) = (tree.Partition, new TileTraffic(tree.Ranks, space.TileBytes));
        tree.Divide(Cut());
        var leaving = hasValues ? SendOff(before, traffic) : [];
        if (!hasValues)
            tree.ReleaseAll();
        adaptation.Complete(rounds);
        Forget();
        tree.ForEachTile(tile =>
        {
            if (hasValues && tile is { Exists: not 0, Ranks.IsOwn: true } && !WasOwn(before, tile))
                traffic.Receive(before.OwnerOf(tile.Level, tile.Position), tile[tree.Current]);
        });
        traffic.Run();
        leaving.ForEach(buffer => tree.Pool.Return((byte*)buffer, 0));
        reached = Imbalance;
        return true;
    }

    private bool WasOwn(Partition before, Tile tile) => before.OwnerOf(tile.Level, tile.Position) == tree.Ranks.Rank;

    private static long LoadOf(MeshWork work) => (long)(work.Cost - FineRebate * work.Fine);

    private MortonPartition Cut()
    {
        List<Index3> places = [];
        List<long> loadBefore = [0];
        foreach (var tile in tree.DepthFirst())
        {
            if (tile is not { Streamed: not 0, Ranks.IsOwn: true })
                continue;
            var load = LoadOf(MeshWork.Of(tile, tree, space.Families.Length));
            places.Add(tree.Partition.FirstIn(tile.Level, tile.Position));
            loadBefore.Add(loadBefore[^1] + load);
        }

        return new(tree.Grid, tree.Ranks, [.. places], [.. loadBefore]);
    }

    /// <returns>The buffers of the tiles that go, which these no longer hold.</returns>
    private List<nint> SendOff(Partition before, TileTraffic traffic)
    {
        List<nint> buffers = [];
        tree.ForEachTile(tile =>
        {
            if (tile is not { Exists: not 0, Ranks.IsOwn: false } || !WasOwn(before, tile))
                return;
            traffic.Send(tile.Ranks.Owner, tile[tree.Current]);
            buffers.Add((nint)tile[tree.Current]);
            tile[tree.Current] = null;
        });
        return buffers;
    }
}
