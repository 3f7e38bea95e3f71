using System.Runtime.CompilerServices;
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
    private readonly TileJob measure;
    private StepRange coming;

    public Remeshing(
        Workspace space, Tree tree, TreeFaces faces, TreeObstacles obstacles, TileJobs jobs, Planner planner,
        PlanRunner runner, PhaseClock clock)
    {
        (this.space, this.tree, this.faces, this.obstacles) = (space, tree, faces, obstacles);
        (this.jobs, this.planner, this.runner, this.clock) = (jobs, planner, runner, clock);
        adaptation = new Adaptation(tree, space.Stencil, space.Stencils);
        Schedule = new Schedule(space.Model.Setup.Mesh.Adapt);
        measure = Measure;
    }

    public Schedule Schedule { get; }

    public long LeafCount => adaptation.LeafCount;

    /// <summary>The first adaptation, from a state that is given on the finest level.</summary>
    /// <param name="first">That state.</param>
    /// <param name="step">The steps taken before it.</param>
    /// <param name="isWanted">Is asked as soon as there is a mesh, and again if that changes.</param>
    /// <returns>Its answer. If it is no, the tree is of no use.</returns>
    public bool TryStart(FirstTree first, long step, Func<bool> isWanted)
    {
        first.MeasureDetails();
        adaptation.Run(rounds: Schedule.IsAuto);
        if (!isWanted())
            return false;

        BindFirstTree();
        first.FillTree();
        Schedule.Renew(step, FlowNews.NewFront);
        if (!faces.HasRules)
            return true;

        // The faces judge by leaves, which there were none of before.
        Examine(Schedule.Steps);
        Rebuild();
        return isWanted();
    }

    /// <summary>Completes a tree of which the leaves have been restored.</summary>
    public void Restore(long step)
    {
        adaptation.Run(rounds: false);
        BindFirstTree();
        runner.ForEachTile(jobs.Project);
        Schedule.Steps = new(step, step == 0 && !Schedule.IsAuto ? 1 : 0);
    }

    public void Adapt(long step)
    {
        Examine(Schedule.Longer(step));
        clock.Charge(Phase.Details);

        var news = faces.StartsFront ? FlowNews.NewFront
            : Schedule.IsAuto && adaptation.IsSteepAtRim() ? FlowNews.FrontAtRim
            : FlowNews.None;
        if (Trace) Console.Error.WriteLine($"{step} {Schedule.Steps.Count} {news} {LeafCount}");
        Schedule.Renew(step, news);
        Rebuild();
        clock.Charge(Phase.Mesh);
    }

    private static readonly bool Trace = Tune.Get("TRACE", 0) != 0;

    /// <summary>Finds the details, and where the faces will act in some steps.</summary>
    private void Examine(StepRange steps)
    {
        (coming, faces.StartsFront) = (steps, false);
        runner.ForEachTile(measure);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(in Operation operation, int worker)
    {
        if (operation.Refined != 0)
            jobs.Measure(operation.Tile, worker);
        if (operation.Faces is { } rules)
            faces.FindActing(operation.Tile, rules, operation.Tile[tree.Current], coming, worker);
    }

    private void Rebuild()
    {
        faces.Refine(tree, Schedule.Steps);
        adaptation.Run(rounds: Schedule.IsAuto);
        foreach (var tiles in adaptation.Refining)
            jobs.PredictNewCells(tiles);
        Plan();
    }

    private void BindFirstTree()
    {
        space.Model.RequireMemory(tree.Bytes);
        obstacles.Bind(tree[tree.Grid.MaxLevel]);
        Plan();
    }

    private void Plan()
    {
        planner.Run();
        runner.TakeBuffers();
    }
}
