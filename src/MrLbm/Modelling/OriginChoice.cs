using MrLbm.Hardware;
using MrLbm.Kernels;

namespace MrLbm.Modelling;

/// <summary>Chooses, from some cells of a state, the state of rest that floats count from.</summary>
/// <remarks>
/// A moment's origin is its mean, if all cells are within a factor of 2 of that. Else it is 0, and a small value keeps
/// its own digits. The choice does not depend on the order of the cells.
/// </remarks>
internal sealed class OriginChoice(Model model)
{
    private const int MostSamples = 4096;

    /// <summary>
    /// The origins lie this share below the mean. A fluid at rest then has the round-off of doubles, and the rim of a
    /// wave does not fade into subnormal floats, which are slow.
    /// </summary>
    private const double Offset = 1.0 / (1 << 28);

    private readonly int count = model.MomentCount;
    private readonly double[] least = [.. Enumerable.Repeat(double.PositiveInfinity, model.MomentCount)];
    private readonly double[] greatest = [.. Enumerable.Repeat(double.NegativeInfinity, model.MomentCount)];

    /// <summary>That of each weighted moment, and then that of the weights.</summary>
    private readonly ExactSums sums = new(model.MomentCount + 1);

    /// <summary>The origins for an initial state, from evenly spread cells of the fluid.</summary>
    public static double[] For(Model model, StateFunction initial)
    {
        var (grid, choice) = (model.Grid, new OriginChoice(model));
        var side = (int)Math.Round(Math.Pow(MostSamples, 1.0 / grid.Dimension));
        var counts = Index3.Min(grid.Finest, new(side, side, side));
        var cells = counts.All().Select(place =>
            Index3.Of(axis => (int)((2L * place[axis] + 1) * grid.Finest[axis] / (2 * counts[axis]))));
        Point[] points = [.. cells.Where(cell => !model.Solids.Contains(cell)).Select(grid.CentreOf)];
        foreach (var state in points is [] ? [] : RestState.Sample(points, model, initial))
            choice.Add(state, weight: 1);
        return choice.Origins();
    }

    /// <summary>Takes in the conserved moments of a cell, unless they are not finite.</summary>
    public void Add(ReadOnlySpan<double> moments, double weight)
    {
        if (Finite.FirstFault(moments) >= 0)
            return;
        sums.Add(count, weight);
        for (var moment = 0; moment < count; moment++)
        {
            least[moment] = Math.Min(least[moment], moments[moment]);
            greatest[moment] = Math.Max(greatest[moment], moments[moment]);
            sums.Add(moment, weight * moments[moment]);
        }
    }

    /// <summary>For <see cref="StoredForm.CountFrom"/>. It may be asked once.</summary>
    public double[] Origins()
    {
        var (totals, rest) = (sums.Over(Communicator.Alone), new double[count]);
        for (var moment = 0; moment < model.UnknownCount; moment++)
        {
            var mean = totals[moment] / totals[count];
            var isNarrow = least[moment] / mean is >= 0.5 and <= 2 && greatest[moment] / mean is >= 0.5 and <= 2;
            rest[moment] = isNarrow && model.Info.Conserved[moment].Axis is null ? (1 - Offset) * mean : 0;
        }

        return model.Kernels.EquilibriumOf(rest);
    }
}
