using System.Runtime.CompilerServices;
using MrLbm.Mesh;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Stepping.Adaptive;

/// <summary>The method's operators on one tile. The delegates are made once, so a step allocates nothing.</summary>
/// <remarks>
/// The collision and the stream write whole vectors. Lanes that they should have left alone are set afterwards: refined
/// and covered cells by the projection, halo cells by the prediction.
/// </remarks>
internal sealed unsafe class TileJobs
{
    private readonly Workspace space;
    private readonly Tree tree;

    public TileJobs(Workspace space, Tree tree)
    {
        (this.space, this.tree) = (space, tree);
        PredictNewCells = (tile, worker) => Predict(tile, tile.NewlyRefined, worker);
        Collide = CollideTile;
    }

    public TileJob PredictNewCells { get; }

    /// <summary>Collides the leaves, and averages the collided children onto the refined cells.</summary>
    public TileJob Collide { get; }

    /// <summary>Sets <see cref="Tile.Kept"/> and <see cref="Tile.Sharp"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Measure(Tile tile, int buffer, int worker)
    {
        if ((tile.Refined & ~tile.Demands.Ignored) is not 0 and var parents)
        {
            var window = Open(tile, space.ForPrediction(tile.Level, tile.Position), buffer, worker);
            (tile.Kept, tile.Sharp) = space.Transfer.Measure(
                window, parents, tree.ChildrenOf(tile, buffer), space.ThresholdsBelow(tile.Level));
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public void Predict(Tile tile, ulong parents, int worker)
    {
        var window = Open(tile, space.ForPrediction(tile.Level, tile.Position), tree.Current, worker);
        space.Transfer.Predict(window, parents, tree.ChildrenOf(tile, tree.Current));
    }

    [MethodImpl(AggressiveOptimization)]
    public void Project(Tile tile, ulong parents, int buffer, int worker)
    {
        if (parents != 0)
            space.Transfer.Project(tile[buffer], parents, tree.ChildrenOf(tile, buffer), space.Windows[worker].Ahead);
    }

    /// <summary>Opens a worker's window on one buffer of a tile and its neighbours.</summary>
    [MethodImpl(AggressiveOptimization)]
    public Window Open(Tile tile, Surroundings surroundings, int buffer, int worker)
    {
        var (window, neighbours) = (space.Windows[worker], tile.Neighbours);
        var addresses = window.Neighbours;
        for (var i = 0; i < neighbours.Length; i++)
            addresses[i] = neighbours[i] is { } neighbour ? neighbour[buffer] : tree.Absent;
        window.Open(surroundings);
        return window;
    }

    [MethodImpl(AggressiveOptimization)]
    private void CollideTile(Tile tile, int worker)
    {
        space.Model.Kernels.Collide(tile[tree.Current], tile.Leaves, space.Windows[worker].Ahead);
        Project(tile, tile.Refined, tree.Current, worker);
    }
}
