using MrLbm.Kernels;
using MrLbm.Modelling;
using MrLbm.Stepping;

namespace MrLbm.Watching;

/// <summary>Estimates, from a sample of cells, what the round-off of single precision has added up to.</summary>
/// <remarks>
/// A change that is below the last digit of a float is lost in every step, so such errors do not average out. They
/// show in what a collision of floats does to the conserved moments, beside one of doubles. Errors that are random
/// cancel among the cells, while those that stall a flow have one sign where its values are alike.
/// </remarks>
internal sealed class RoundingErrors(Lattice lattice, CellSample sample)
{
    /// <summary>The share of a flow that counts as an error.</summary>
    public const double Allowed = 1e-3;

    /// <summary>The gap between floats, as a share of their size.</summary>
    private const double LastDigit = 1.0 / (1 << 23);

    /// <summary>The parts of a moment's range, in each of which errors may cancel.</summary>
    private const int Parts = 4;

    private readonly Model model = lattice.Model;
    private readonly Ranges ranges = new(lattice.Model);
    private readonly Scales scales = new(lattice.Model);
    private readonly double[] collided = new double[sample.Populations.Length];
    private readonly double[] exact = new double[sample.Moments.Length];
    private readonly double[] rounded = new double[sample.Moments.Length];
    private readonly double[] errors = new double[lattice.Model.UnknownCount];

    /// <summary>For each conserved moment, what round-off alone moves it by. It takes the sample anew.</summary>
    public double[] Noise()
    {
        sample.Take();
        MeasureSample();
        return [.. Enumerable.Range(0, errors.Length).Select(moment => 2 * LastDigitOf(moment))];
    }

    /// <summary>Judges the sample as it was last taken.</summary>
    /// <returns>A moment whose error may be above <see cref="Allowed"/>.</returns>
    public int? FindSpoilt()
    {
        CollideInBothPrecisions();
        MeasureSample();
        for (var moment = 0; moment < errors.Length; moment++)
            errors[moment] = lattice.Steps * ErrorOfAStep(moment) + LastDigitOf(moment) / 2;
        if (FirstBeyondAllowed() is null)
            return null;

        // The sample may have missed what varies most.
        lattice.VisitLeaves(ranges.AddFluid);
        Ranges.Join(ranges);
        return FirstBeyondAllowed();
    }

    private void CollideInBothPrecisions()
    {
        sample.Populations.CopyTo(collided, 0);
        model.Kernels.Collide(collided);
        model.Kernels.Moments(collided, exact);

        sample.Populations.CopyTo(collided, 0);
        for (var first = 0; first < collided.Length; first += model.RowSize)
            model.Form.Collide(collided.AsSpan(first, model.RowSize));
        model.Kernels.Moments(collided, rounded);
    }

    private void MeasureSample()
    {
        ranges.Clear();
        for (var first = 0; first < sample.Count; first += Row.Length)
        {
            var row = sample.Populations.AsSpan(first * model.PopulationCount, model.RowSize);
            ranges.Add(row, cells: (1UL << Math.Min(Row.Length, sample.Count - first)) - 1);
        }
    }

    private double ErrorOfAStep(int moment)
    {
        Span<double> sums = stackalloc double[Parts];
        for (var place = 0; place < sample.Count; place++)
        {
            var at = Row.IndexOf(place, moment, model.MomentCount);
            var depth = (ranges.GreatestOf(moment) - sample.Moments[at]) / ranges.Of(moment);
            sums[depth > 0 ? (int)Math.Min(Parts * depth, Parts - 1) : 0] += rounded[at] - exact[at];
        }

        var total = 0.0;
        foreach (var sum in sums)
            total += Math.Abs(sum);
        return total / sample.Count;
    }

    private double LastDigitOf(int moment)
    {
        var size = 0.0;
        foreach (var population in model.Blocks.PopulationsOf(model.Blocks.OfMoment(moment)))
            size = Math.Max(size, ranges.SizeOf(population));
        return LastDigit * size * scales.UnitOf(moment);
    }

    private int? FirstBeyondAllowed()
    {
        ranges.AddRest();
        scales.Set(ranges);
        for (var moment = 0; moment < errors.Length; moment++)
        {
            var scale = ScaleOf(model.Blocks.OfMoment(moment)) * scales.UnitOf(moment);
            if (scale > 0 && errors[moment] > Allowed * scale)
                return moment;
        }

        return null;
    }

    /// <summary>What a block varies by, or else how large it is, in the units of its populations.</summary>
    private double ScaleOf(int block)
    {
        var (range, size) = (0.0, 0.0);
        for (var moment = 0; moment < errors.Length; moment++)
        {
            if (model.Blocks.OfMoment(moment) != block)
                continue;
            range = Math.Max(range, scales[moment]);
            if (model.Info.Conserved[moment].Axis is null)
                size = Math.Max(size, (Math.Abs(ranges.GreatestOf(moment)) + ranges.Of(moment)) / scales.UnitOf(moment));
        }

        return range > 0 ? range : size;
    }
}
