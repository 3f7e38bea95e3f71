using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Adaptive;

/// <summary>
/// Connects the coefficients that vary in time to the tree: their values, and the cells that they need.
/// </summary>
internal sealed unsafe class TreeGivens
{
    /// <summary>The enlargement covers two steps of what moves a cell a step, before a sample and after it.</summary>
    private const int StepsBetweenSamples = 4;

    private readonly Workspace space;
    private readonly Tree tree;
    private readonly TileJobs jobs;
    private readonly GivenSampler[] samplers;
    private readonly TileJob overwrite;

    public TreeGivens(Workspace space, Tree tree, TileJobs jobs)
    {
        (this.space, this.tree, this.jobs, overwrite) = (space, tree, jobs, Overwrite);
        samplers = space.Model.PerWorker(() => new GivenSampler(space.Model));
    }

    /// <summary>Gives the leaves the values at a time, and the refined cells their averages.</summary>
    public void Set(PlanRunner runner, double time)
    {
        foreach (var sampler in samplers)
            sampler.Time = time;
        runner.ForEachTile(overwrite, changesState: true);
    }

    /// <summary>
    /// Keeps the details that they will have after some steps. These come from the finest level, since a coefficient
    /// may grow a feature where the mesh has no cell to see it.
    /// </summary>
    public void Refine(StepRange steps)
    {
        for (var step = steps.End; step > steps.First; step -= StepsBetweenSamples)
        {
            foreach (var sampler in samplers)
                sampler.Time = step * space.Model.Dt;
            new FirstTree(space, tree, samplers).MeasureDetails();
        }
    }

    private void Overwrite(in TileOperation operation, int worker)
    {
        var tile = operation.Tile;
        if (operation.Leaves != 0)
        {
            Span<Index3> rows = stackalloc Index3[TileShape.Rows];
            for (var row = 0; row < rows.Length; row++)
                rows[row] = tile.Position * space.Shape.Extent + space.Shape.CellAt(row * Row.Length);
            foreach (var given in space.Model.Givens.Changing)
                Store(tile, space.Model.PopulationOf(given), samplers[worker].MeansOf(given, tile.Level, rows));
        }

        jobs.Project(operation, worker);
    }

    private void Store(Tile tile, int population, ReadOnlySpan<double> values)
    {
        var (form, count) = (space.Model.Form, space.Model.PopulationCount);
        for (var cell = 0; cell < TileShape.Cells; cell += Row.Length)
        {
            var eight = tile[tree.Current] + Row.IndexOf(cell, population, count) * form.ValueBytes;
            form.WriteEight(eight, population, values[cell..], asStored: false);
        }
    }
}
