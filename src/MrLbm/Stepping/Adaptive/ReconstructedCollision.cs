using MrLbm.Mesh;

namespace MrLbm.Stepping.Adaptive;

/// <summary>Collides the reconstruction on the finest level, and averages the result back onto the tree.</summary>
/// <remarks>The paper's equation (4.3).</remarks>
internal sealed unsafe class ReconstructedCollision : IDisposable
{
    private readonly Workspace space;
    private readonly Tree tree;
    private readonly Reconstruction reconstruction;
    private readonly Slabs collided;
    private readonly Action<Slab> fill;
    private readonly Action<Slab> deliver;
    private readonly Action<Tile> rent;
    private readonly Action<Tile> giveBack;
    private SweepBorder? border;
    private nint shift;

    public ReconstructedCollision(Workspace space, Tree tree)
    {
        (this.space, this.tree) = (space, tree);
        (reconstruction, collided) = (new Reconstruction(space, tree), new Slabs(space, hasMargin: false));
        var finest = space.Tilings[^1];
        SlabJob collide = (_, tile, data, worker) =>
        {
            space.Copy(data + shift, data);
            space.Kernels.Collide(data, finest.Inside(tile), space.Windows[worker].Ahead);
        };
        fill = slab =>
        {
            shift = (nint)(reconstruction.Finest(slab) - collided.StartOf(slab));
            collided.ForEachTile(slab, collide);
        };

        SlabJob take = Take;
        deliver = slab => collided.Deliver(slab, take);
        rent = tile => tile[tree.Next] = tile[tree.Current] != null ? tree.Pool.Rent(0) : null;
        giveBack = tile =>
        {
            if (tile[tree.Current] != null)
                tree.Pool.Return(tile[tree.Current], 0);
        };
    }

    /// <summary>The tree is divided into boxes, and its view is fresh.</summary>
    public void Run()
    {
        using (border = tree.Ranks.IsAlone ? null : new(space, tree.Partition, (_, _, _) => { }))
        {
            tree.ForEachTile(rent);
            collided.Ascend(fill, deliver);
            border?.Complete();
            foreach (var (level, tile) in border?.Shared ?? [])
                Store(level, tile, border![level, tile]);
        }

        reconstruction.Forget();
        tree.ForEachTile(giveBack);
        tree.SwapBuffers();
    }

    public void Dispose()
    {
        reconstruction.Dispose();
        collided.Dispose();
    }

    private void Take(Slab slab, Kernels.Index3 tile, byte* data, int worker)
    {
        if (!tree.Partition.HasWhole(slab.Level, tile))
        {
            border!.Skip(slab.Level, tile);
            return;
        }

        Store(slab.Level, tile, data);
        border?.Keep(slab.Level, tile, data);
    }

    /// <summary>Into the second buffer: later slabs are still to be reconstructed from the state before.</summary>
    private void Store(int level, Kernels.Index3 position, byte* data)
    {
        if (tree[level].Find(position) is { Exists: not 0 } tile)
            space.Copy(data, tile[tree.Next]);
    }
}
