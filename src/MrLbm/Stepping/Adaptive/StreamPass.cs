using System.Numerics;
using System.Runtime.CompilerServices;
using MrLbm.Kernels;
using MrLbm.Mesh;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Stepping.Adaptive;

/// <summary>
/// Streams each level with its own stencil, and lets the average of the finer level's result replace the coarser one
/// wherever there is one. That equals the stream of the reconstruction, averaged back onto the leaves.
/// </summary>
/// <remarks>
/// A large mesh is bound by memory, so work before and after the stream is done while the tiles are in cache. A halo
/// is predicted when first needed. As soon as all neighbours of a tile have their result, its details are measured
/// for the next step, and its old buffer goes to the next tile that is streamed.
/// </remarks>
internal sealed unsafe class StreamPass
{
    private readonly Workspace space;
    private readonly Tree tree;
    private readonly TileJobs jobs;
    private readonly TreeBoundary boundary;
    private readonly PhaseClock clock;

    public StreamPass(Workspace space, Tree tree, TileJobs jobs, TreeBoundary boundary, PhaseClock clock)
    {
        (this.space, this.tree, this.jobs, this.boundary, this.clock) = (space, tree, jobs, boundary, clock);
        (PredictHalo, Advance) = (EnsureHalo, AdvanceTile);
    }

    /// <summary>Predicts the halo among a tile's children ahead of the walk.</summary>
    public TileJob PredictHalo { get; }

    /// <summary>Streams a tile whose children have been streamed.</summary>
    public TileJob Advance { get; }

    [MethodImpl(AggressiveOptimization)]
    private void AdvanceTile(Tile tile, int worker)
    {
        var cells = tile.Streamed & ~tile.Covered;
        if (cells != 0)
            EnsureHaloAround(tile, worker);
        else if (tile.Parent is { } parent)
            EnsureHalo(parent, worker);

        var target = tree.RentNext(tile, worker);
        if (cells != 0)
            Stream(tile, cells, target, worker);
        jobs.Project(tile, tile.Covered, tree.Next, worker);
        clock.Sample(Phase.Stream, worker);

        foreach (var neighbour in tile.Neighbours)
        {
            if (neighbour is null || !neighbour.CountDoneNeighbour(space.Model.Team.Size > 1))
                continue;

            jobs.Measure(neighbour, tree.Next, worker);
            tree.ReturnCurrent(neighbour, worker);
        }

        clock.Sample(Phase.Details, worker);
    }

    [MethodImpl(AggressiveInlining)]
    private void Stream(Tile tile, ulong cells, double* target, int worker)
    {
        var window = jobs.Open(tile, space.ForStream(tile.Level, tile.Position), tree.Current, worker);
        if (tree.Grid.MaxLevel - tile.Level is > 0 and var gap)
            space.CoarseStream.Run(window, target, cells, gap);
        else
            space.Model.Kernels.Stream(window, target, cells);
        boundary.Impose(tile, target);

        for (var solid = tile.Demands.Solid & cells; solid != 0; solid &= solid - 1)
        {
            var rows = new Span<double>(target, space.Tilings[0].TileSize);
            Row.Write(rows, BitOperations.TrailingZeroCount(solid), space.Model.Solids.RestPopulations);
        }
    }

    /// <summary>Completes the values that a window on the tile can show.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void EnsureHaloAround(Tile tile, int worker)
    {
        foreach (var neighbour in tile.Neighbours)
        {
            if (neighbour?.Parent is { Halo: not HaloState.Done } parent)
                EnsureHalo(parent, worker);
        }
    }

    /// <summary>A worker waits only for coarser tiles than any it has claimed, so none waits for ever.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void EnsureHalo(Tile tile, int worker)
    {
        if (!tile.TryClaimHalo())
        {
            for (var spin = default(SpinWait); tile.Halo != HaloState.Done;)
                spin.SpinOnce(sleep1Threshold: -1);
            return;
        }

        try
        {
            EnsureHaloAround(tile, worker);
            jobs.Predict(tile, tile.Read & ~tile.Refined, worker);
            clock.Sample(Phase.Prediction, worker);
        }
        finally
        {
            tile.Halo = HaloState.Done;
        }
    }
}
