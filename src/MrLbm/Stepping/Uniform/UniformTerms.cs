using System.Runtime.CompilerServices;
using MrLbm.Boundaries;
using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Uniform;

/// <summary>Computes the terms of the faces with values, block by block, and gives them to their boxes.</summary>
internal sealed class UniformTerms
{
    private readonly Model model;
    private readonly FacePlans plans;
    private readonly SlidingStorage storage;

    /// <summary>For each block, the runs whose terms change. The others are computed once.</summary>
    private readonly KeyedLists<TermRun> changing;

    private readonly (double[] Cells, double[] Terms)[] buffers;

    public UniformTerms(Model model, FacePlans plans, SlidingStorage storage, Blocking blocking, List<TermRun> runs)
    {
        (this.model, this.plans, this.storage) = (model, plans, storage);
        var size = FaceTerms.MaxCells * model.PopulationCount;
        buffers = model.PerWorker(() => (new double[size], new double[size]));
        changing = new(blocking.Blocks, runs.Where(Changes).Select(run => (blocking.BlockOf(run.First), run)));
        foreach (var run in runs.Where(run => !Changes(run)))
            Evaluate(run, buffers[0].Cells, 0, buffers[0].Terms);

        static bool Changes(TermRun run) => Array.Exists(run.Boxes, box => !box.Plan!.HasConstantTerm);
    }

    /// <summary>Follows the collision of a block, before any neighbour takes its next step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(int block, ReadOnlySpan<Placement> placements, long step, int worker)
    {
        var (cells, terms) = buffers[worker];
        foreach (var run in changing[block])
        {
            var rows = cells.AsSpan(0, Row.CountFor(run.Length) * model.RowSize);
            if (run.Axis == 0)
                storage.ReadRows(placements, run.First, rows);
            else
                storage.ReadColumn(placements, run.First, run.Length, rows);
            Evaluate(run, rows, plans.CrossingTime(step), terms);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Evaluate(TermRun run, ReadOnlySpan<double> cells, double time, Span<double> terms)
    {
        run.Terms.Evaluate(cells, time, terms);
        for (var box = 0; box < run.Boxes.Length; box++)
            run.Boxes[box].SetTerms(run.First, run.Axis, terms.Slice(box * run.Length, run.Length));
    }
}
