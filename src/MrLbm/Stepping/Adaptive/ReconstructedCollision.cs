using MrLbm.Mesh;

namespace MrLbm.Stepping.Adaptive;

/// <summary>Collides the reconstruction on the finest level, and averages the result back onto the tree.</summary>
/// <remarks>The paper's equation (4.3).</remarks>
internal sealed unsafe class ReconstructedCollision : IDisposable
{
    private readonly Tree tree;
    private readonly Reconstruction reconstruction;
    private readonly Slabs collided;
    private readonly Action<Slab> fill;
    private readonly Action<Slab> deliver;
    private readonly Action<Tile> rent;
    private readonly Action<Tile> giveBack;
    private nint shift;

    public ReconstructedCollision(Workspace space, Tree tree)
    {
        (this.tree, reconstruction, collided) = (tree, new Reconstruction(space, tree), new Slabs(space));
        var finest = space.Tilings[^1];
        SlabJob collide = (_, tile, data, worker) =>
        {
            new Span<double>(data + shift, finest.TileSize).CopyTo(new(data, finest.TileSize));
            space.Kernels.Collide(data, finest.Inside(tile), space.Windows[worker].Ahead);
        };
        fill = slab =>
        {
            shift = (nint)(reconstruction.Finest(slab) - collided.StartOf(slab));
            collided.ForEachTile(slab, collide);
        };

        // Later slabs are still to be reconstructed from the state before the collision.
        deliver = slab => collided.Deliver(slab, tree, tree.Next);
        rent = tile => tile[tree.Next] = tile.Exists != 0 ? tree.Pool.Rent(0) : null;
        giveBack = tile =>
        {
            if (tile.Exists != 0)
                tree.Pool.Return(tile[tree.Current], 0);
        };
    }

    public void Run()
    {
        tree.ForEachTile(rent);
        collided.Ascend(fill, deliver);
        reconstruction.Forget();
        tree.ForEachTile(giveBack);
        tree.SwapBuffers();
    }

    public void Dispose()
    {
        reconstruction.Dispose();
        collided.Dispose();
    }
}
