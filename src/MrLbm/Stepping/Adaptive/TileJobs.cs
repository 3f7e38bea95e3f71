using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Mesh;
using MrLbm.Modelling;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Stepping.Adaptive;

/// <summary>
/// The method's operators between two streams, which work on a tile in place. The delegates are made once, so a step
/// allocates nothing.
/// </summary>
internal sealed unsafe class TileJobs
{
    /// <summary>The fewest tiles that are worth handing to another thread.</summary>
    private const int Grain = 16;

    /// <summary>The coarse levels end with the first that has this many cells.</summary>
    private const int CoarseCells = 64;

    private readonly Workspace space;
    private readonly Tree tree;
    private readonly Job predictNewCells;
    private readonly TileJob addToRanges;
    private readonly Ranges[] ranges;
    private readonly Nonlinearity[] nonlinearities;
    private List<Tile> refining = [];

    public TileJobs(Workspace space, Tree tree)
    {
        (this.space, this.tree, predictNewCells) = (space, tree, PredictNewCells);
        (addToRanges, ranges) = (AddToRanges, space.Model.PerWorker(() => new Ranges(space.Model)));
        nonlinearities = space.Model.PerWorker(() => new Nonlinearity(space));
        Collide = CollideTile;
        Project = (in operation, worker) => Average(operation.Tile, operation.Refined, worker);
    }

    /// <summary>Collides the leaves, and averages the collided children onto the cells that the stream reads.</summary>
    /// <remarks>The paper's leaves collision, equation (4.7).</remarks>
    public TileJob Collide { get; }

    /// <summary>Averages the children onto the refined cells.</summary>
    public TileJob Project { get; }

    /// <summary>Sets <see cref="Tile.Kept"/>, <see cref="Tile.Sharp"/> and <see cref="Tile.Steep"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Measure(Tile tile, int worker)
    {
        if ((tile.Refined & ~tile.Demands.Ignored) is not 0 and var parents)
        {
            (tile.Kept, tile.Sharp, tile.Steep) = space.Transfer.Measure(
                Open(tile, worker), parents, tree.ChildrenOf(tile, tree.Current), space.Criterion.Below(tile.Level));
        }
    }

    /// <summary>Asks for the cells that are too coarse for the collision to be refined.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void JudgeCollision(Tile tile, int worker)
    {
        if ((tile.Exists & ~(tile.Kept | tile.Demands.Pinned | tile.Demands.Solid)) is not 0 and var cells)
            tile.Required |= nonlinearities[worker].Find(tile, tile[tree.Current], cells, space.Windows[worker].Ahead);
    }

    /// <summary>The ranges over the leaves of the fluid. They hold until the next call.</summary>
    public Ranges FindRanges(PlanRunner runner)
    {
        Array.ForEach(ranges, part => part.Clear());
        runner.ForEachTile(addToRanges, changesState: false);
        return Ranges.Join(ranges);
    }

    /// <summary>Likewise over the coarse levels, whose few cells show how large most values are.</summary>
    public Ranges FindCoarseRanges()
    {
        ranges[0].Clear();
        var level = tree.Grid.MinLevel;
        do
        {
            foreach (var tile in tree[level].Tiles)
            {
                if (tile is { Exists: not 0, Ranks.IsOwn: true })
                    ranges[0].Add(space.RowsOf(tile[tree.Current], 0), tile.Exists);
            }
        }
        while (tree.Grid.CellsAt(level).Volume < CoarseCells && ++level <= tree.Grid.MaxLevel);
        return Ranges.Join(ranges[0]);
    }

    /// <summary>Gives the children of the newly refined cells of one level their values.</summary>
    public void PredictNewCells(List<Tile> tiles)
    {
        refining = tiles;
        space.Model.Team.For(tiles.Count, predictNewCells, Grain);
    }

    [MethodImpl(AggressiveOptimization)]
    private void PredictNewCells(int item, int worker)
    {
        var tile = refining[item];
        space.Transfer.Predict(Open(tile, worker), tile.NewlyRefined, tree.ChildrenOf(tile, tree.Current));
    }

    [MethodImpl(AggressiveOptimization)]
    private void AddToRanges(in TileOperation operation, int worker)
    {
        if ((operation.Leaves & ~operation.Tile.Demands.Solid) is not 0 and var cells)
            ranges[worker].Add(space.RowsOf(operation.Tile[tree.Current], worker), cells, space.Windows[worker].Ahead);
    }

    [MethodImpl(AggressiveOptimization)]
    private void CollideTile(in TileOperation operation, int worker)
    {
        space.Kernels.Collide(operation.Tile[tree.Current], operation.Leaves, space.Windows[worker].Ahead);
        Average(operation.Tile, operation.Exposed, worker);
    }

    [MethodImpl(AggressiveOptimization)]
    private void Average(Tile tile, ulong parents, int worker)
    {
        if (parents != 0)
        {
            space.Transfer.Project(
                tile[tree.Current], parents, tree.ChildrenOf(tile, tree.Current), space.Windows[worker].Ahead);
        }
    }

    /// <summary>Opens a worker's window for a prediction. By the grading, that reads cells of the tree alone.</summary>
    [MethodImpl(AggressiveOptimization)]
    private Window Open(Tile tile, int worker)
    {
        var (window, neighbours) = (space.Windows[worker], tile.Neighbours);
        var addresses = window.Neighbours;
        for (var i = 0; i < neighbours.Length; i++)
            addresses[i] = neighbours[i] is { Exists: not 0 } neighbour ? neighbour[tree.Current] : tree.Pool.Absent;
        window.Open(space.ForPrediction(tile.Level, tile.Position));
        return window;
    }
}
