using System.Numerics;
using MrLbm.Kernels;
using MrLbm.Mesh;

namespace MrLbm.Stepping.Adaptive;

/// <summary>What each pass of a step does to one tile. The delegates are made once, so that a step allocates nothing.</summary>
/// <remarks>
/// The collision and the stream write whole vectors. Lanes that they should have left alone are set afterwards: refined
/// and covered cells by the projection, halo cells by the prediction.
/// </remarks>
internal sealed unsafe class TileJobs
{
    private readonly Workspace space;
    private readonly Tree tree;
    private readonly TreeBoundary boundary;

    public TileJobs(Workspace space, Tree tree, TreeBoundary boundary)
    {
        (this.space, this.tree, this.boundary) = (space, tree, boundary);
        MeasureDetails = Measure;
        PredictNewCells = (tile, worker) => Predict(tile, tile.NewlyRefined, worker);
        PredictHalo = (tile, worker) => Predict(tile, tile.Read & ~tile.Refined, worker);
        CollideLeaves = (tile, _) => space.Model.Kernels.Collide(tile.Data + tree.Current, tile.Leaves);
        ProjectRefined = (tile, _) => Project(tile, tile.Refined, tree.Current);
        Stream = StreamTile;
        ProjectCovered = (tile, _) => Project(tile, tile.Covered, tree.Next);
    }

    public TileJob MeasureDetails { get; }

    public TileJob PredictNewCells { get; }

    public TileJob PredictHalo { get; }

    public TileJob CollideLeaves { get; }

    public TileJob ProjectRefined { get; }

    public TileJob Stream { get; }

    public TileJob ProjectCovered { get; }

    private void Measure(Tile tile, int worker) => (tile.Kept, tile.Sharp) = space.Transfer.Measure(
        OpenForPrediction(tile, worker),
        tile.Refined & ~tile.Demands.Ignored,
        tree.ChildrenOf(tile, tree.Current),
        space.ThresholdsBelow(tile.Level));

    private void Predict(Tile tile, ulong parents, int worker) =>
        space.Transfer.Predict(OpenForPrediction(tile, worker), parents, tree.ChildrenOf(tile, tree.Current));

    private void Project(Tile tile, ulong parents, int buffer) =>
        space.Transfer.Project(tile.Data + buffer, parents, tree.ChildrenOf(tile, buffer));

    private void StreamTile(Tile tile, int worker)
    {
        var cells = tile.Streamed & ~tile.Covered;
        if (cells == 0)
            return;

        var window = Open(tile, space.ForStream(tile.Level, tile.Position), worker);
        if (tree.Grid.MaxLevel - tile.Level is > 0 and var gap)
            space.CoarseStream.Run(window, tile.Data + tree.Next, cells, gap);
        else
            space.Model.Kernels.Stream(window, tile.Data + tree.Next, cells);
        boundary.Impose(tile);

        for (var solid = tile.Demands.Solid & cells; solid != 0; solid &= solid - 1)
        {
            var rows = new Span<double>(tile.Data + tree.Next, space.Tilings[0].TileSize);
            Row.Write(rows, BitOperations.TrailingZeroCount(solid), space.Model.Solids.RestPopulations);
        }
    }

    private Window OpenForPrediction(Tile tile, int worker) =>
        Open(tile, space.ForPrediction(tile.Level, tile.Position), worker);

    private Window Open(Tile tile, Surroundings surroundings, int worker)
    {
        var window = space.Windows[worker];
        window.Open(surroundings, tile.Neighbours, tree.Current);
        return window;
    }
}
