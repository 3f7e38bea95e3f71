using MrLbm.Hardware;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Uniform;

/// <summary>Takes several steps in one pass over memory.</summary>
/// <remarks>
/// <para>
/// A block can take its next step as soon as its neighbours within the scheme's reach have taken the one before. So
/// each step follows the one before through the layers at that distance, while they are still in cache. Each worker
/// does this in a part of its own, which narrows with each step; the wedges between the parts are done last.
/// </para>
/// <para>
/// Layers that are too large for the cache are taken band by band. With each step a band moves back by the reach, so it
/// needs only what it has done itself and what the bands before it have.
/// </para>
/// <para>The ends of an axis are neighbours whatever its faces are, since the storage is a ring.</para>
/// </remarks>
internal sealed class Wavefront
{
    private readonly Model model;
    private readonly SlidingStorage storage;
    private readonly Blocking blocking;
    private readonly BlockStepper stepper;
    private readonly Placement[] placements;
    private readonly Job doPart;
    private readonly Job doWedge;
    private readonly Job settlePart;
    private readonly Lock gate = new();
    private long firstStep;
    private int depth;
    private bool isSettled = true;
    private volatile bool sawFault;

    public Wavefront(Model model, SlidingStorage storage, Blocking blocking, BlockStepper stepper)
    {
        (this.model, this.storage, this.blocking, this.stepper) = (model, storage, blocking, stepper);
        placements = new Placement[Subdomain.MostSteps * model.PopulationCount];
        (doPart, doWedge, settlePart) = (DoPart, DoWedge, SettlePart);
    }

    /// <summary>If an exception ended a pass, the steps before the one that threw it.</summary>
    public long? FailedStep { get; private set; }

    private int BandCount =>
        (blocking.BlocksInLayer + 2 * (depth - 1) * blocking.BandLag - 1) / blocking.BlocksInBand + 1;

    /// <summary>Takes steps. Until <see cref="Settle"/>, the state lacks what entered in the last one.</summary>
    /// <returns>False if it saw a value that is not finite.</returns>
    public bool Run(long firstStep, int depth)
    {
        (this.firstStep, this.depth, sawFault) = (firstStep, depth, false);
        for (var step = 0; step < depth; step++)
            storage.Locate(firstStep + step, PlacementsAt(step));

        try
        {
            if (!model.Ranks.HasFailed)
                Sweep();
        }
        catch (Exception exception) when (model.Ranks.Defers(exception))
        {
            // The other ranks wait for this one's messages.
        }

        stepper.Bounce(firstStep + depth - 1);
        isSettled = !stepper.HasLinks;
        return !sawFault;
    }

    /// <summary>Completes the last step of the last <see cref="Run"/>.</summary>
    public void Settle()
    {
        if (isSettled)
            return;

        storage.Locate(firstStep + depth, PlacementsAt(0));
        model.Team.For(blocking.Parts, settlePart);
        isSettled = true;
    }

    private Span<Placement> PlacementsAt(int step) =>
        placements.AsSpan(step * model.PopulationCount, model.PopulationCount);

    private void Sweep()
    {
        model.Team.For(blocking.Parts, doPart);
        if (depth > 1)
            model.Team.For(blocking.Parts, doWedge);
        stepper.AskRules(firstStep + depth - 1);
    }

    private void DoPart(int part, int worker)
    {
        var (start, end, lag) = (blocking.StartOf(part), blocking.StartOf(part + 1), blocking.LayerLag);
        for (var band = 0; band < BandCount; band++)
        {
            for (var front = start; front < end; front++)
            {
                for (var step = 0; step < depth && front - step * lag >= start + step * lag; step++)
                    StepBand(front - step * lag, band, step, worker);
            }
        }
    }

    private void DoWedge(int part, int worker)
    {
        var (middle, lag) = (blocking.StartOf(part), blocking.LayerLag);
        for (var band = 0; band < BandCount; band++)
        {
            for (var step = 1; step < depth; step++)
            {
                for (var layer = middle - step * lag; layer < middle + step * lag; layer++)
                    StepBand(layer < 0 ? layer + blocking.Layers : layer, band, step, worker);
            }
        }
    }

    /// <summary>
    /// Each step starts its way round the ring of blocks one lag later than the one before, whose results it needs on
    /// both sides.
    /// </summary>
    private void StepBand(int layer, int band, int step, int worker)
    {
        var (ring, shift) = (blocking.BlocksInLayer, step * blocking.BandLag);
        var first = Math.Max(band * blocking.BlocksInBand - shift, shift);
        var end = Math.Min((band + 1) * blocking.BlocksInBand - shift, ring + shift);
        for (var place = first; place < end; place++)
            StepBlock(layer * ring + place % ring, step, worker);
    }

    private void StepBlock(int block, int step, int worker)
    {
        try
        {
            var isFinite = model.Form.IsSingle
                ? stepper.Step<float>(block, PlacementsAt(step), firstStep + step, isSettled && step == 0, worker)
                : stepper.Step<double>(block, PlacementsAt(step), firstStep + step, isSettled && step == 0, worker);
            if (!isFinite)
                sawFault = true;
        }
        catch
        {
            lock (gate)
                FailedStep = Math.Min(FailedStep ?? long.MaxValue, firstStep + step);
            throw;
        }
    }

    private void SettlePart(int part, int worker)
    {
        var end = blocking.StartOf(part + 1) * blocking.BlocksInLayer;
        for (var block = blocking.StartOf(part) * blocking.BlocksInLayer; block < end; block++)
        {
            if (model.Form.IsSingle)
                stepper.Settle<float>(block, PlacementsAt(0), firstStep + depth);
            else
                stepper.Settle<double>(block, PlacementsAt(0), firstStep + depth);
        }
    }
}
