using MrLbm.Kernels;
using MrLbm.Output;
using MrLbm.Reading;
using MrLbm.Stepping;

namespace MrLbm;

/// <summary>Stops a run when its state has ceased to change, and its faces and givens will not change either.</summary>
/// <remarks>
/// The conserved moments are compared on a few thousand cells, in the root mean square, over the steps that a
/// population needs to cross the domain. A change counts relative to the largest size that the moment has had; the
/// components of the momentum share theirs.
/// </remarks>
/// <param name="tolerance">The largest relative change of a steady state.</param>
public sealed class SteadyState(double tolerance) : Observer
{
    private const int MostCells = 4096;
    private const double RoundOff = 1e-14;

    private readonly double tolerance = tolerance > 0
        ? tolerance
        : throw new ArgumentOutOfRangeException(nameof(tolerance), tolerance, "The tolerance must be positive.");

    // The state has stayed near the anchor since its step. Comparing with it several times, and not with the look
    // before, sees both a slow drift and a wave that comes round again.
    private double[][] anchor = [];
    private long anchorStep;
    private double[] sizes = [];

    /// <summary>The tolerance, or the least that the precision of the run resolves.</summary>
    private double resolved;

    /// <summary>Whether it has stopped the run.</summary>
    public bool IsSteady { get; private set; }

    /// <inheritdoc />
    protected internal override string StateName => "steady";

    /// <inheritdoc />
    protected internal override bool MayStop => true;

    /// <inheritdoc />
    protected internal override void Start(RunContext run, BinaryReader? saved)
    {
        resolved = run.Simulation.Watch.OnSteadyTest(tolerance);
        if (saved?.ReadDouble() == resolved)
        {
            (anchorStep, sizes) = (saved.ReadInt64(), saved.ReadList(saved.ReadDouble));
            anchor = saved.ReadList(() => saved.ReadList(saved.ReadDouble));
        }

        if (LastSeen == run.Simulation.Steps && anchor.Length > 0 && IsDue(run))
            Decide(run);
    }

    /// <inheritdoc />
    protected internal override long NextStep(RunContext run, long first) =>
        RunContext.RoundUp(first, Crossing(run) / 2 + 1);

    /// <inheritdoc />
    protected internal override void Observe(RunContext run)
    {
        // A look at the end, out of turn, would change the decisions of a run that is resumed to a later end.
        if (!IsDue(run))
            return;

        var (moments, conserved) = (ReadMoments(run.Simulation), run.Simulation.Lattice.Model.Info.Conserved);
        sizes = [.. moments.Select((values, index) => Math.Max(Size(values), sizes.ElementAtOrDefault(index)))];
        var momentum = sizes.Where((_, index) => conserved[index].Axis is not null).DefaultIfEmpty().Max();
        var noise = RoundOff * sizes.Max() * Math.Max(1, run.Simulation.Lattice.Model.Lambda);
        var noiseOfFloats = run.Simulation.Watch.Noise() ?? new double[moments.Length];
        var isNear = anchor.Length > 0 && moments.Index().All(moment =>
            Size(moment.Item.Zip(anchor[moment.Index], (now, before) => now - before))
            <= noise + noiseOfFloats[moment.Index]
            + resolved * (conserved[moment.Index].Axis is null ? sizes[moment.Index] : momentum));
        if (!isNear)
            (anchor, anchorStep) = (moments, run.Simulation.Steps);
        Decide(run);
    }

    /// <inheritdoc />
    protected internal override void Save(BinaryWriter writer)
    {
        writer.Write(resolved);
        writer.Write(anchorStep);
        writer.WriteList(sizes, writer.Write);
        writer.WriteList(anchor, values => writer.WriteList(values, writer.Write));
    }

    private static long Crossing(RunContext run) => run.Simulation.Lattice.Model.Grid.StepsToCross;

    private static double Size(IEnumerable<double> values) => Math.Sqrt(values.Average(value => value * value));

    /// <summary>The same cells at every look, whatever the mesh does: a coarse level, or some of its cells.</summary>
    private static double[][] ReadMoments(Simulation simulation)
    {
        var (model, grid) = (simulation.Lattice.Model, simulation.Lattice.Model.Grid);
        var level = grid.MaxLevel;
        while (level > grid.MinLevel && grid.CellsAt(level).Volume > MostCells)
            level--;
        var (cells, counts) = (grid.CellsAt(level), grid.CellsAt(level));
        while (counts.Volume > MostCells)
            counts = Index3.Of(axis => (counts[axis] + 1) / 2);

        Leaf[] places = [.. counts.All().Select(place =>
            new Leaf(level, Along(place, 0), Along(place, 1), Along(place, 2), IsSolid: false))];
        return simulation.Lattice.Partition.Spread(places, own =>
        {
            var moments = Averages.Zeros(model.UnknownCount, own.Length);
            simulation.Lattice.Read(() =>
            {
                var reader = new CellReader(model, simulation.Lattice, MostCells);
                for (var index = 0; index < own.Length; index++)
                {
                    var found = reader.Find(level, own[index].Index);
                    for (var moment = 0; moment < moments.Length; moment++)
                        moments[moment][index] = reader.Field(found, moment);
                }
            });
            return moments;
        });

        int Along(Index3 place, int axis) => (int)((2L * place[axis] + 1) * cells[axis] / (2 * counts[axis]));
    }

    private bool IsDue(RunContext run) => NextStep(run, run.Simulation.Steps) == run.Simulation.Steps;

    private void Decide(RunContext run)
    {
        IsSteady = run.Simulation.Steps - anchorStep >= Crossing(run)
            && InputsAhead.AreSettled(run, anchorStep, resolved);
        if (!IsSteady)
            return;
        run.Simulation.Watch.OnSteadyState(resolved);
        run.StopHere();
    }
}
