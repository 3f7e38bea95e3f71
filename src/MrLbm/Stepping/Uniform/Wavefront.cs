using MrLbm.Hardware;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Uniform;

/// <summary>Takes several steps in one pass over memory.</summary>
/// <remarks>
/// A layer across the last axis can take its next step as soon as its neighbours within the scheme's reach have taken
/// the one before. So each step follows the one before at that distance, while the layers are still in cache. Each
/// worker does this in a part of its own, which narrows with each step; the wedges between the parts are done last.
/// </remarks>
internal sealed class Wavefront
{
    public const int MaxDepth = 7;

    /// <summary>What the layers between the first and last step may take: part of a usual last-level cache.</summary>
    private const long CacheBytes = 16 << 20;

    /// <summary>The fewest populations in a part that are worth another thread.</summary>
    private const long Grain = 1 << 15;

    private readonly Model model;
    private readonly SlidingStorage storage;
    private readonly LineStepper stepper;
    private readonly Placement[] placements;
    private readonly int layers;
    private readonly int parts;
    private readonly int reach;
    private readonly Job doPart;
    private readonly Job doWedge;
    private long firstStep;
    private int depth;
    private volatile bool sawFault;

    public Wavefront(Model model, SlidingStorage storage)
    {
        (this.model, this.storage, stepper) = (model, storage, new LineStepper(model, storage));
        (layers, parts, reach) = (LayerCount(model), PartCount(model), model.Velocities.Reach);
        placements = new Placement[MaxDepth * model.PopulationCount];
        (doPart, doWedge) = (DoPart, DoWedge);
    }

    /// <summary>The most steps in one pass.</summary>
    public static int DepthFor(Model model)
    {
        var (layers, parts, reach) = (LayerCount(model), PartCount(model), model.Velocities.Reach);
        var layerBytes = model.Grid.FinestCellCount / layers * model.PopulationCount * sizeof(double);
        var fitsCache = CacheBytes / (layerBytes * reach * parts) - 1;
        var fitsPart = layers / parts / (2 * reach) + 1;
        return (int)Math.Clamp(Math.Min(fitsCache, fitsPart), 1, MaxDepth);
    }

    /// <returns>False if it saw a value that is not finite.</returns>
    public bool Run(long firstStep, int depth)
    {
        (this.firstStep, this.depth) = (firstStep, depth);
        for (var step = 0; step < depth; step++)
            storage.Locate(firstStep + step, PlacementsAt(step));

        model.Team.For(parts, doPart);
        if (depth > 1)
            model.Team.For(parts, doWedge);
        return !sawFault;
    }

    private static int LayerCount(Model model) => model.Grid.Dimension == 3 ? model.Grid.Finest.Z : model.Grid.Finest.Y;

    private static int PartCount(Model model) => (int)Math.Clamp(
        model.Grid.FinestCellCount * model.PopulationCount / Grain, 1, Math.Min(model.Team.Size, LayerCount(model)));

    private Span<Placement> PlacementsAt(int step) =>
        placements.AsSpan(step * model.PopulationCount, model.PopulationCount);

    private int StartOf(int part) => (int)((long)layers * part / parts);

    private void DoPart(int part, int worker)
    {
        var (start, end) = (StartOf(part), StartOf(part + 1));
        for (var front = start; front < end; front++)
        {
            for (var step = 0; step < depth && front - step * reach >= start + step * reach; step++)
                StepLayer(front - step * reach, step);
        }
    }

    private void DoWedge(int part, int worker)
    {
        for (var step = 1; step < depth; step++)
        {
            for (var layer = StartOf(part) - step * reach; layer < StartOf(part) + step * reach; layer++)
                StepLayer(layer < 0 ? layer + layers : layer, step);
        }
    }

    private void StepLayer(int layer, int step)
    {
        var (isPlane, check) = (model.Grid.Dimension == 3, (firstStep + step + 1) % Divergence.StepsBetweenChecks == 0);
        for (var line = 0; line < (isPlane ? model.Grid.Finest.Y : 1); line++)
        {
            if (!stepper.Step(PlacementsAt(step), isPlane ? line : layer, isPlane ? layer : 0, check))
                sawFault = true;
        }
    }
}
