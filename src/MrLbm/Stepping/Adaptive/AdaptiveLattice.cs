using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;
using MrLbm.Multiresolution;

namespace MrLbm.Stepping.Adaptive;

/// <summary>The populations on a tree that adapts at every step.</summary>
/// <remarks>Between steps, the leaves hold the state, and each refined cell the average of its children.</remarks>
internal sealed unsafe class AdaptiveLattice : Lattice
{
    private readonly Workspace space;
    private readonly Tree tree;
    private readonly Adaptation adaptation;
    private readonly TreeWalk walk;
    private readonly TileJobs jobs;
    private readonly TreeBoundary boundary;
    private readonly StreamPass stream;
    private readonly ReconstructedCollision? reconstructed;

    public AdaptiveLattice(Model model)
        : base(model)
    {
        space = new Workspace(model);
        var demands = new Demands(space, Boundary);
        tree = new Tree(space.Tilings, demands.Of, model.Team.Size);
        demands.AddPinnedTiles(tree);
        adaptation = new Adaptation(tree, space.Stencil, space.Stencils);
        walk = new TreeWalk(tree, model.Team, [.. space.Windows.Select(window => window.Ahead)]);
        boundary = new TreeBoundary(tree, new FinestLinks(model, Boundary), model);
        jobs = new TileJobs(space, tree);
        stream = new StreamPass(space, tree, jobs, boundary, Clock);
        if (model.Setup.Mesh.Collision == Collision.Reconstructed)
            reconstructed = new ReconstructedCollision(space, tree);
    }

    public override long LeafCount => adaptation.LeafCount;

    public override long Bytes => tree.Bytes;

    public override bool Advance(long steps)
    {
        for (var step = 0L; step < steps; step++)
        {
            // A step seldom adds more than a few per cent, and once it has begun it cannot stop in a sound state.
            Model.RequireMemory(1.1 * tree.Bytes);
            Clock.Start();
            IsWithinStep = true;

            // The first adaptation starts from the full tree, which is never stored: Initialize has done it.
            if (Steps > 0)
                Adapt();
            Collide();
            Stream();
            (Steps, LeafUpdates) = (Steps + 1, LeafUpdates + LeafCount);
            IsWithinStep = false;
            if (!IsFinite())
                return false;
        }

        return true;
    }

    public override void VisitLeaves(LeafVisitor visitor)
    {
        foreach (var tile in tree.DepthFirst())
        {
            for (var row = 0; row < TileShape.Rows; row++)
            {
                if (TileShape.LanesOf(tile.Leaves, row) is not 0 and var lanes)
                {
                    var first = tile.Position * space.Shape.Extent + space.Shape.CellAt(row * Row.Length);
                    visitor(tile.Level, first, lanes, RowOf(tile, row));
                }
            }
        }
    }

    public override bool TryRead(int level, Index3 cell, Span<double> populations)
    {
        var bit = space.Shape.BitOf(cell);
        if (tree[level].Find(cell / space.Shape.Extent) is not { } tile || (tile.Exists >> bit & 1) == 0)
            return false;
        Row.Read(RowOf(tile, bit / Row.Length), bit % Row.Length, populations);
        return true;
    }

    public override IFinestReader OpenFinest() => new Reconstruction(space, tree);

    public override void Restore(int level, Index3 first, int lanes, ReadOnlySpan<double> row)
    {
        var (tile, bit) = (tree.EnsureAround(level, first), space.Shape.BitOf(first));
        Model.RequireMemory(tree.Bytes);
        row.CopyTo(RowOf(tile, bit / Row.Length));
        tile.Parent?.Required |= space.Shape.Merge((ulong)lanes << bit, TileShape.ChildNumber(tile.Position));
    }

    public override void EndRestore()
    {
        SettleFirstTree();
        walk.Backwards((tile, worker) => jobs.Project(tile, tile.Refined, tree.Current, worker));
        tree.ForEachTile(tile => jobs.Measure(tile, tree.Current, 0));
    }

    public override void Dispose()
    {
        reconstructed?.Dispose();
        tree.Dispose();
        space.Dispose();
    }

    protected override void Initialize(InitialState[] samplers)
    {
        var start = new FirstTree(space, tree, samplers);
        start.MeasureDetails();
        boundary.KeepActingFaces();
        SettleFirstTree();
        start.FillTree();
    }

    /// <summary>The last stream has measured the details.</summary>
    private void Adapt()
    {
        boundary.KeepActingFaces();
        adaptation.Run();
        walk.Plan();
        Clock.Charge(Phase.Mesh);

        foreach (var tiles in adaptation.Refining)
            walk.ForEach(tiles, jobs.PredictNewCells);
        Clock.Charge(Phase.Prediction);
    }

    private void Collide()
    {
        if (reconstructed is null)
            walk.Backwards(jobs.Collide);
        else
            reconstructed.Run();
        Clock.Charge(Phase.Collision);
    }

    private void Stream()
    {
        if (!Boundary.IsEmpty)
        {
            walk.ForEach(boundary.ReadParents, stream.PredictHalo);
            boundary.Evaluate(Steps);
            Clock.Charge(Phase.Boundaries);
        }

        Clock.BeginMixed();
        walk.Forwards(stream.Advance);
        tree.SwapBuffers();
        Clock.ChargeMixed();
    }

    private void SettleFirstTree()
    {
        adaptation.Run();
        Model.RequireMemory(tree.Bytes);
        walk.Plan();
        boundary.Bind();
    }

    /// <summary>A fault in any leaf is averaged into the coarsest level, so that is the only one to look at.</summary>
    private bool IsFinite()
    {
        foreach (var root in tree.Roots)
        {
            for (var row = 0; row < TileShape.Rows; row++)
            {
                if (Finite.HasFault(RowOf(root, row), TileShape.LanesOf(root.Exists, row), out _))
                    return false;
            }
        }

        return true;
    }

    private Span<double> RowOf(Tile tile, int row) => new(tile[tree.Current] + row * Model.RowSize, Model.RowSize);
}
