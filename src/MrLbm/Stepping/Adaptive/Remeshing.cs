using System.Runtime.CompilerServices;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Multiresolution;

namespace MrLbm.Stepping.Adaptive;

/// <summary>Gives the tree its next mesh, and the stream its next plan.</summary>
internal sealed unsafe class Remeshing
{
    private readonly Workspace space;
    private readonly Tree tree;
    private readonly TreeFaces faces;
    private readonly TreeObstacles obstacles;
    private readonly TileJobs jobs;
    private readonly Planner planner;
    private readonly PlanRunner runner;
    private readonly PhaseClock clock;
    private readonly Adaptation adaptation;
    private readonly Balancer balancer;
    private readonly Ghosts ghosts;
    private readonly TileJob measure;
    private readonly bool isAuto;
    private readonly bool judgesCollision;
    private StepRange coming;

    public Remeshing(
        Workspace space, Tree tree, TreeFaces faces, TreeObstacles obstacles, TileJobs jobs, Planner planner,
        PlanRunner runner, Ghosts ghosts, PhaseClock clock)
    {
        (this.space, this.tree, this.faces, this.obstacles) = (space, tree, faces, obstacles);
        (this.jobs, this.planner, this.runner, this.clock) = (jobs, planner, runner, clock);
        isAuto = space.Model.Setup.Mesh.Adapt == MrLbm.Adapt.Auto;
        adaptation = new Adaptation(tree, space.Stencil, space.Stencils, space.Families) { IsLasting = isAuto };
        judgesCollision = space.Model.Setup.Mesh is { Tolerance: not null, Collision: Collision.Leaves };
        (this.ghosts, balancer, measure) = (ghosts, new Balancer(space, tree, adaptation), Measure);
    }

    /// <summary>Null unless some vary in time. The others have details like all of the state.</summary>
    public TreeGivens? Givens { get; init; }

    public Schedule Schedule { get; private set; }

    public long LeafCount => adaptation.LeafCount;

    /// <summary>That of all ranks, which ask together.</summary>
    public MeshWork Work => balancer.OwnWork.Over(tree.Ranks, space.Families.Length);

    /// <inheritdoc cref="Balancer.Imbalance"/>
    public double Imbalance => balancer.Imbalance;

    /// <summary>The first adaptation, from a state that is given on the finest level.</summary>
    /// <param name="first">That state.</param>
    /// <param name="step">The steps taken before it.</param>
    /// <param name="exposure">See <see cref="Lattice.Exposure"/>.</param>
    /// <param name="isWanted">Is asked as soon as there is a mesh, and again if that changes.</param>
    /// <returns>Its answer. If it is no, the tree is of no use.</returns>
    public bool TryStart(FirstTree first, long step, double exposure, Func<bool> isWanted)
    {
        if (space.Criterion.FollowsRanges)
            space.Criterion.Follow(first.FindRanges(), exposure, isInitial: step == 0);
        first.MeasureDetails();
        Choose(rounds: isAuto);
        if (!isWanted())
            return false;


        // A state that each rank has only in its box is filled in there, and then moves.
        if (first.IsKnownEverywhere)
            balancer.Balance(isAuto, hasValues: false);
        RequireMemory();
        first.FillTree();
        balancer.Balance(isAuto, hasValues: true);
        obstacles.Bind(tree);
        Plan();
        Schedule = isAuto ? Schedule.Cautious(step) : Schedule.Once(step);
        if (!faces.HasRules && Givens is null)
            return true;

        // The faces judge by leaves, which there were none of before.
        Examine(Schedule.Steps);
        Rebuild();
        return isWanted();
    }

    /// <summary>Builds the tree whose leaves have been asked for, without values.</summary>
    public void RestoreMesh()
    {
        Choose(rounds: false);
        balancer.Balance(rounds: false, hasValues: false);
        RequireMemory();
        obstacles.Bind(tree);
        Plan();
    }

    /// <summary>Completes it once the leaves have their values.</summary>
    public void Restore(long step)
    {
        runner.ForEachTile(jobs.Project, changesState: true);

        // The first mesh is chosen before step 0. Any other may be for a step that has been taken, or not be rounded.
        Schedule = new(step, step == 0 && !isAuto ? 1 : 0);
    }

    public TreeChoices SaveChoices() => new(Schedule,
    [
        .. from tile in tree.DepthFirst()
           where tile.Ranks.IsOwn
           from row in Enumerable.Range(0, TileShape.Rows)
           let lanes = (byte)TileShape.LanesOf(tile.Refined & ~tile.Chosen, row)
           where lanes != 0
           select new CellRow(
               tile.Level, tile.Position * tree.Shape.Extent + tree.Shape.CellAt(row * Row.Length), lanes),
    ]);

    /// <summary>Follows <see cref="Restore"/>.</summary>
    public void RestoreChoices(TreeChoices choices)
    {
        Schedule = choices.Schedule;
        foreach (var (level, first, lanes) in choices.Rounding)
            tree[level].Find(first / tree.Shape.Extent)?.Chosen &= ~((ulong)lanes << tree.Shape.BitOf(first));
    }

    /// <summary>Is called when the steps of the <see cref="Schedule"/> have been taken.</summary>
    public void Adapt(double exposure)
    {
        var (step, criterion) = (Schedule.Steps.End, space.Criterion);
        if (criterion.FollowsRanges)
            criterion.Follow(criterion.NeedsAllLeaves ? jobs.FindRanges(runner) : jobs.FindCoarseRanges(), exposure);
        Examine(isAuto ? Schedule.Next(lag: 0).Steps : Schedule.Once(step).Steps);
        clock.Charge(Phase.Details);

        Schedule = !isAuto ? Schedule.Once(step)
            : tree.Ranks.Any(faces.StartsFront) ? Schedule.Cautious(step)
            : Schedule.Next(Drift.Of(tree).Lag);
        Rebuild();
        clock.Charge(Phase.Mesh);
    }

    /// <summary>Finds the details, and where the faces will act in some steps.</summary>
    private void Examine(StepRange steps)
    {
        (coming, faces.StartsFront) = (steps, false);
        ghosts.RefreshView();
        runner.ForEachTile(measure, changesState: false);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(in TileOperation operation, int worker)
    {
        if (operation.Refined != 0)
            jobs.Measure(operation.Tile, worker);
        if (judgesCollision && operation.Tile.Level <= tree.Grid.MaxLevel - Nonlinearity.LeastGap)
            jobs.JudgeCollision(operation.Tile, worker);
        if (operation.Faces is { } rules)
            faces.FindActing(operation.Tile, rules, operation.Tile[tree.Current], coming, worker);
    }

    private void Rebuild()
    {
        var wasTooCoarse = Refine();
        Remesh();
        if (!wasTooCoarse)
            return;

        Examine(Schedule.Steps);
        if (isAuto && tree.Ranks.Any(faces.StartsFront))
            Schedule = Schedule.Cautious(Schedule.First);
        Refine();
        Remesh();
    }

    /// <summary>Asks for the cells that the coming steps need, beyond what the state shows.</summary>
    /// <inheritdoc cref="TreeFaces.Refine" path="/returns"/>
    private bool Refine()
    {
        Givens?.Refine(Schedule.Steps);
        return faces.Refine(tree, Schedule.Steps);
    }

    private void Remesh()
    {
        Choose(rounds: isAuto);
        if (!adaptation.HasChanged)
            return;

        foreach (var tiles in adaptation.Refining)
            jobs.PredictNewCells(tiles);
        if (balancer.Balance(isAuto, hasValues: true))
            obstacles.Bind(tree);
        Plan();
    }

    private void Choose(bool rounds)
    {
        adaptation.Run(rounds);
        balancer.Forget();
    }

    private void RequireMemory() => space.Model.Memory.Require(tree.Bytes, held: tree.Pool.Bytes);

    private void Plan()
    {
        planner.Run();
        runner.TakeBuffers();
        ghosts.Follow(planner.Plan);
    }
}
