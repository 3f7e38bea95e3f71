using System.Runtime.InteropServices;
using MrLbm.Forecasting;
using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Watching;

/// <summary>Keeps the states of each sample that are extreme in some measure, until they are asked for.</summary>
/// <remarks>A state within a front does not count: a wave has left it before it can grow.</remarks>
internal sealed class ExtremeStates
{
    /// <summary>In a front, the populations change by their range within so many cells.</summary>
    private const int FrontWidth = 32;

    /// <summary>Populations that grow by more from one sample to the next are the debris of a blow-up.</summary>
    private const double MostGrowth = 4;

    /// <summary>The samples that there is room for at first, so that steps need not allocate.</summary>
    private const int Room = 32;

    private readonly Model model;
    private readonly CellSample sample;
    private readonly double[] state;
    private readonly double[] measures;
    private readonly double[] records;
    private readonly int[] holders;
    private readonly List<(long Step, long Updates, int Place)> kept;
    private readonly List<double> moments;
    private double lastSize = double.PositiveInfinity;

    public ExtremeStates(Model model, CellSample sample)
    {
        (this.model, this.sample) = (model, sample);
        (state, measures) = (new double[model.MomentCount], new double[StateSampler.MeasureCount(model.Info)]);
        (records, holders) = (new double[2 * measures.Length], new int[2 * measures.Length]);
        (kept, moments) = (new(Room * holders.Length), new(Room * holders.Length * state.Length));
    }

    /// <summary>Takes those of the present sample, which follows some steps and updates of a leaf.</summary>
    /// <remarks>The initial state has a finer sample of its own.</remarks>
    public void Add(long step, long updates)
    {
        (var before, lastSize) = (lastSize, 0);
        foreach (var population in sample.Populations)
            lastSize = Math.Max(lastSize, Math.Abs(population));
        if (step == 0 || !(lastSize <= MostGrowth * before))
            return;

        Array.Fill(records, double.NegativeInfinity);
        Array.Fill(holders, -1);
        for (var place = 0; place < sample.Count; place++)
        {
            Row.Read(sample.Moments, place, state);
            if (IsInFront(place) || !StateSampler.Measure(model.Info, state, measures))
                continue;
            for (var i = 0; i < records.Length; i++)
            {
                var score = i % 2 == 0 ? measures[i / 2] : -measures[i / 2];
                if (double.IsFinite(score) && score > records[i])
                    (records[i], holders[i]) = (score, place);
            }
        }

        for (var i = 0; i < holders.Length; i++)
        {
            if (holders[i] < 0 || Array.IndexOf(holders, holders[i]) < i)
                continue;
            Row.Read(sample.Moments, holders[i], state);
            kept.Add((step, updates, holders[i]));
            moments.AddRange(state);
        }
    }

    /// <summary>Hands over all states, by the updates before their sample.</summary>
    public ILookup<long, SampledState> Take()
    {
        var states = kept.Index().ToLookup(each => each.Item.Updates, each => new SampledState(
            CollectionsMarshal.AsSpan(moments).Slice(each.Index * state.Length, state.Length).ToArray(),
            sample.PositionOf(each.Item.Place),
            FormattableString.Invariant($"the state of t = {each.Item.Step * model.Dt:G4}")));
        kept.Clear();
        moments.Clear();
        return states;
    }

    private bool IsInFront(int place)
    {
        for (var block = 0; block < model.Blocks.Count; block++)
        {
            if (FrontWidth * sample.SteepnessOf(place, block) > 1)
                return true;
        }

        return false;
    }
}
