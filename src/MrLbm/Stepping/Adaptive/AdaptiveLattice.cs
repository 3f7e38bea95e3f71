using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Adaptive;

/// <summary>The populations on a tree that adapts.</summary>
/// <remarks>
/// The leaves hold the state, and each refined cell the average of its children. While the mesh stands, a step puts off
/// its stream, and the next does it in one pass with its own collision. Reading the state catches up. Either way gives
/// the same bits.
/// </remarks>
internal sealed unsafe class AdaptiveLattice : Lattice
{
    private readonly Workspace space;
    private readonly Tree tree;
    private readonly TreeObstacles obstacles;
    private readonly TreeFluxes fluxes;
    private readonly TreeGivens? givens;
    private readonly StepPlan plan;
    private readonly TileJobs jobs;
    private readonly PlanRunner runner;
    private readonly Ghosts ghosts;
    private readonly Remeshing remeshing;
    private readonly ReconstructedCollision? reconstructed;

    /// <summary>Room for one row as doubles.</summary>
    private readonly double[] shown;
    private bool isStreamDue;

    /// <summary>When the populations of that stream cross the faces.</summary>
    private double crossingTime;

    /// <param name="model">The scheme and the setup.</param>
    /// <param name="host">A lattice that this one takes steps for.</param>
    public AdaptiveLattice(Model model, Lattice? host = null)
        : base(model, host)
    {
        (space, shown) = (new Workspace(model), new double[model.RowSize]);
        var faces = new TreeFaces(space, Boundary.Faces);
        tree = PinnedTree.Create(space, faces, Boundary);
        obstacles = new TreeObstacles(model, Boundary.Obstacles);
        jobs = new TileJobs(space, tree);
        givens = model.Givens.Changing.Length > 0 ? new TreeGivens(space, tree, jobs) : null;
        var planner = new Planner(space, tree, faces);
        (plan, fluxes) = (planner.Plan, new TreeFluxes(space, faces));
        ghosts = new Ghosts(tree);
        runner = new PlanRunner(space, tree, plan, ghosts, new TileStream(space, obstacles, fluxes, Clock), Clock);
        remeshing = new(space, tree, faces, obstacles, jobs, planner, runner, ghosts, Clock) { Givens = givens };
        if (model.Setup.Mesh.Collision == Collision.Reconstructed)
            reconstructed = new ReconstructedCollision(space, tree);
    }

    public override long LeafCount => remeshing.LeafCount;

    public override long UniformSteps => 0;

    public override long Bytes => tree.Bytes;

    public override Partition Partition => tree.Partition;

    public override double Imbalance => remeshing.Imbalance;

    public override double ComputedCells => plan.Operations.Items.Take(plan.Operations.Count).Sum(operation =>
        (double)ulong.PopCount(operation.Cells) * (operation.Kind == OperationKind.Predict ? operation.ChildCount : 1));

    public override bool NeedsMesh => true;

    /// <summary>The steps after which the mesh adapts again.</summary>
    public long NextAdaptation => remeshing.Schedule.Steps.End;

    public TreeChoices Choices
    {
        get => remeshing.SaveChoices();
        set => remeshing.RestoreChoices(value);
    }

    public MeshWork Work => remeshing.Work;

    public override bool Advance(long steps)
    {
        var hasGrown = true;
        for (var left = steps; left > 0; left--)
        {
            if (hasGrown)
                RequireMemory();
            Clock.Start();
            IsWithinStep = true;
            hasGrown = Steps == NextAdaptation;
            if (hasGrown)
                Adapt();
            Collide();
            if (!MayPutOffStream(isLast: left == 1))
                Stream(measures: left == 1);
            (Steps, LeafUpdates) = (Steps + 1, LeafUpdates + LeafCount);
            IsWithinStep = false;
            if (!isStreamDue && !Model.Ranks.All(IsFinite()))
                return false;
        }

        return true;
    }

    public override void VisitLeaves(LeafVisitor visitor, bool asStored = false)
    {
        CatchUp();
        foreach (var root in tree.Roots)
            VisitLeaves(root, visitor, asStored);
    }

    public override int CompareLeaves((int Level, Index3 Cell) a, (int Level, Index3 Cell) b)
    {
        var (first, second) = (a.Cell / space.Shape.Extent, b.Cell / space.Shape.Extent);
        var order = Morton.Compare(Partition.FirstIn(a.Level, first), Partition.FirstIn(b.Level, second));
        var (bit, otherBit) = (space.Shape.BitOf(a.Cell), space.Shape.BitOf(b.Cell));
        return order != 0 ? order : (a.Level, bit).CompareTo((b.Level, otherBit));
    }

    public override void PrepareReading()
    {
        CatchUp();
        ghosts.RefreshView();
    }

    public override bool TryRead(int level, Index3 cell, Span<double> populations) =>
        BoxState.TryRead(space, tree, level, cell, populations);

    public override IBoxState OpenBox()
    {
        if (Partition is BoxPartition)
            PrepareReading();
        else
            CatchUp();
        return new BoxState(space, Partition is BoxPartition ? tree : new TreeCopy(space, tree));
    }

    public override void RestoreMesh(int level, Index3 first, int lanes)
    {
        if (!Partition.OwnsCell(level, first))
            return;
        var (tile, bit) = (tree.EnsureAround(level, first), space.Shape.BitOf(first));
        tile.Parent?.Required |= space.Shape.Merge((ulong)lanes << bit, TileShape.ChildNumber(tile.Position));
    }

    public override void EndMesh() => remeshing.RestoreMesh();

    public override void Restore(int level, Index3 first, int lanes, ReadOnlySpan<double> row)
    {
        if (tree[level].Find(first / space.Shape.Extent) is { Exists: not 0, Ranks.IsOwn: true } tile)
            Model.Form.WriteRows(RowOf(tile, space.Shape.BitOf(first) / Row.Length), row, asStored: true);
    }

    public override void EndRestore()
    {
        Model.Ranks.Agree();
        remeshing.Restore(Steps);
    }

    public override void Dispose()
    {
        reconstructed?.Dispose();
        tree.Dispose();
        space.Dispose();
    }

    public override void Start(InitialState[] samplers) => TryStart(samplers, isKnownEverywhere: true, () => true);

    /// <summary>Builds the tree of a state, unless its mesh turns out not to be wanted.</summary>
    /// <param name="state">That state, once for each worker.</param>
    /// <param name="isKnownEverywhere">Whether a rank can sample it beyond its box.</param>
    /// <param name="isWanted">All ranks must answer alike.</param>
    public bool TryStart(IReadOnlyList<IFinestSource> state, bool isKnownEverywhere, Func<bool> isWanted) =>
        remeshing.TryStart(
            new(space, tree, state) { IsKnownEverywhere = isKnownEverywhere }, Steps, Exposure, isWanted);

    public override void CatchUp()
    {
        if (!isStreamDue)
            return;
        Model.Ranks.Agree();
        Clock.Start();
        Stream(measures: true);
        Model.Ranks.Agree();
    }

    public override void SetGivens(double time) => givens?.Set(runner, time);

    public override void AddFaceFluxes(ExactSums sums)
    {
        CatchUp();
        fluxes.AddTo(sums);
    }

    /// <summary>Goes depth first, and allocates nothing.</summary>
    private void VisitLeaves(Tile tile, LeafVisitor visitor, bool asStored)
    {
        for (var row = 0; row < TileShape.Rows && tile.Ranks.IsOwn; row++)
        {
            if (TileShape.LanesOf(tile.Leaves, row) is not 0 and var lanes)
            {
                var first = tile.Position * space.Shape.Extent + space.Shape.CellAt(row * Row.Length);
                visitor(tile.Level, first, lanes, Model.Form.Rows(RowOf(tile, row), shown, asStored));
            }
        }

        for (var number = 0; number < space.Shape.ChildCount; number++)
        {
            if (tile.Children[number] is { Ranks.IsTouched: true } child)
                VisitLeaves(child, visitor, asStored);
        }
    }

    /// <summary>
    /// An adaptation seldom adds more than a few per cent, and once begun it cannot stop in a sound state.
    /// </summary>
    private void RequireMemory()
    {
        Model.Memory.Require(1.1 * tree.Bytes, held: tree.Pool.Bytes);
        Model.Ranks.Agree();
    }

    private void Adapt() => remeshing.Adapt(Exposure);

    /// <summary>Does the last step's stream on the way, if that was put off.</summary>
    private void Collide()
    {
        if (isStreamDue)
        {
            runner.Stream(new(crossingTime, Collides: true));
        }
        else if (reconstructed is null)
        {
            runner.ForEachTile(jobs.Collide, changesState: true);
            Clock.Charge(Phase.Collision);
        }
        else
        {
            ghosts.RefreshView();
            reconstructed.Run();
            ghosts.Outdate();
            runner.TakeBuffers();
            Clock.Charge(Phase.Collision);
        }

        if (!Model.Ranks.IsAlone)
        {
            runner.RefreshGhosts();
            Clock.Charge(Phase.Messages);
        }

        (isStreamDue, crossingTime) = (true, Boundary.Faces.CrossingTime(Steps));
        if (Model.Setup.Obstacles.Count > 0)
        {
            obstacles.Bounce(runner, crossingTime);
            Clock.Charge(Phase.Boundaries);
        }
    }

    /// <param name="measures">Whether anybody can ask for the fluxes of this step.</param>
    private void Stream(bool measures)
    {
        isStreamDue = false;
        measures &= Boundary.Faces.Bounding != 0;
        try
        {
            if (measures)
                fluxes.Begin(plan);
        }
        catch (Exception exception) when (Model.Ranks.Defers(exception))
        {
            // The other ranks wait for this one's messages.
        }

        runner.Stream(new(crossingTime, Collides: false, measures));
        runner.HandBackBuffers();
    }

    /// <param name="isLast">Whether the call ends here. A face's own code runs in the call that takes its step.</param>
    private bool MayPutOffStream(bool isLast) =>
        Steps + 1 < NextAdaptation && reconstructed is null && (!isLast || Boundary.Faces.IsSteady);

    /// <summary>A fault in any leaf is averaged into the coarsest level, so that is the only one to look at.</summary>
    private bool IsFinite()
    {
        foreach (var root in tree.Roots)
        {
            for (var row = 0; row < TileShape.Rows && root.Ranks.IsOwn; row++)
            {
                var lanes = TileShape.LanesOf(root.Exists, row);
                if (Finite.HasFault(Model.Form.Rows(RowOf(root, row), shown), lanes, out _))
                    return false;
            }
        }

        return true;
    }

    private byte* RowOf(Tile tile, int row) => tile[tree.Current] + row * Model.Form.RowBytes;
}
