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
    private readonly double[] collided = new double[lattice.Model.RowSize];
    private readonly double[] exact = new double[lattice.Model.MomentCount * Row.Length];
    private readonly double[] rounded = new double[lattice.Model.MomentCount * Row.Length];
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
        MeasureSample();
        EstimateErrors();
        if (FirstBeyondAllowed() is null)
            return null;

        // The sample may have missed what varies most.
        lattice.VisitLeaves(ranges.AddFluid);
        Ranges.Join(ranges);
        return FirstBeyondAllowed();
    }

    private void EstimateErrors()
    {
        Span<double> sums = stackalloc double[errors.Length * Parts];
        for (var place = 0; place < sample.Count; place++)
        {
            if (place % Row.Length == 0)
                CollideInBothPrecisions(RowFrom(place));
            for (var moment = 0; moment < errors.Length; moment++)
            {
                var at = moment * Row.Length + place % Row.Length;
                sums[moment * Parts + PartOf(place, moment)] += rounded[at] - exact[at];
            }
        }

        for (var moment = 0; moment < errors.Length; moment++)
        {
            errors[moment] = LastDigitOf(moment) / 2;
            foreach (var sum in sums.Slice(moment * Parts, Parts))
                errors[moment] += lattice.Steps * Math.Abs(sum) / sample.Count;
        }
    }

    private void CollideInBothPrecisions(ReadOnlySpan<double> row)
    {
        row.CopyTo(collided);
        model.Kernels.Collide(collided);
        model.Kernels.Moments(collided, exact);

        row.CopyTo(collided);
        model.Form.Collide(collided);
        model.Kernels.Moments(collided, rounded);
    }

    private void MeasureSample()
    {
        ranges.Clear();
        for (var first = 0; first < sample.Count; first += Row.Length)
            ranges.Add(RowFrom(first), cells: (1UL << Math.Min(Row.Length, sample.Count - first)) - 1);
    }

    private Span<double> RowFrom(int place) => sample.Populations.AsSpan(place * model.PopulationCount, model.RowSize);

    private int PartOf(int place, int moment)
    {
        var value = sample.Moments[Row.IndexOf(place, moment, model.MomentCount)];
        var depth = (ranges.GreatestOf(moment) - value) / ranges.Of(moment);
        return depth > 0 ? (int)Math.Min(Parts * depth, Parts - 1) : 0;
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
                size = Math.Max(size, Math.Abs(ranges.GreatestOf(moment)) / scales.UnitOf(moment));
        }

        return range > 0 ? range : size;
    }
}
