using MrLbm.Hardware;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Uniform;

/// <summary>Takes several steps in one pass over memory.</summary>
/// <remarks>
/// A layer can take its next step as soon as its neighbours within the scheme's reach have taken the one before. So
/// each step follows the one before at that distance, while the layers are still in cache. Each worker does this in a
/// part of its own, which narrows with each step; the wedges between the parts are done last. The first and the last
/// layer are neighbours whatever the faces are, since the storage is a ring.
/// </remarks>
internal sealed class Wavefront
{
    public const int MaxDepth = 7;

    private readonly Model model;
    private readonly SlidingStorage storage;
    private readonly Layering layering;
    private readonly LayerStepper stepper;
    private readonly Placement[] placements;
    private readonly Job doPart;
    private readonly Job doWedge;
    private readonly Job settlePart;
    private long firstStep;
    private int depth;
    private bool isSettled = true;
    private volatile bool sawFault;

    public Wavefront(Model model, SlidingStorage storage, Layering layering, LayerStepper stepper)
    {
        (this.model, this.storage, this.layering, this.stepper) = (model, storage, layering, stepper);
        placements = new Placement[MaxDepth * model.PopulationCount];
        (doPart, doWedge, settlePart) = (DoPart, DoWedge, SettlePart);
    }

    /// <summary>Takes steps. Until <see cref="Settle"/>, the state lacks what entered in the last one.</summary>
    /// <returns>False if it saw a value that is not finite.</returns>
    public bool Run(long firstStep, int depth)
    {
        (this.firstStep, this.depth, sawFault) = (firstStep, depth, false);
        for (var step = 0; step < depth; step++)
            storage.Locate(firstStep + step, PlacementsAt(step));

        model.Team.For(layering.Parts, doPart);
        if (depth > 1)
            model.Team.For(layering.Parts, doWedge);
        isSettled = !stepper.HasLinks;
        return !sawFault;
    }

    /// <summary>Completes the last step of the last <see cref="Run"/>.</summary>
    public void Settle()
    {
        if (isSettled)
            return;

        storage.Locate(firstStep + depth, PlacementsAt(0));
        model.Team.For(layering.Parts, settlePart);
        isSettled = true;
    }

    private Span<Placement> PlacementsAt(int step) =>
        placements.AsSpan(step * model.PopulationCount, model.PopulationCount);

    private void DoPart(int part, int worker)
    {
        var (start, end, lag) = (layering.StartOf(part), layering.StartOf(part + 1), layering.Lag);
        for (var front = start; front < end; front++)
        {
            for (var step = 0; step < depth && front - step * lag >= start + step * lag; step++)
                StepLayer(front - step * lag, step, worker);
        }
    }

    private void DoWedge(int part, int worker)
    {
        var (middle, lag) = (layering.StartOf(part), layering.Lag);
        for (var step = 1; step < depth; step++)
        {
            for (var layer = middle - step * lag; layer < middle + step * lag; layer++)
                StepLayer(layer < 0 ? layer + layering.Count : layer, step, worker);
        }
    }

    private void StepLayer(int layer, int step, int worker)
    {
        if (!stepper.Step(layer, PlacementsAt(step), firstStep + step, isSettled && step == 0, worker))
            sawFault = true;
    }

    private void SettlePart(int part, int worker)
    {
        for (var layer = layering.StartOf(part); layer < layering.StartOf(part + 1); layer++)
            stepper.Settle(layer, PlacementsAt(0), firstStep + depth);
    }
}
