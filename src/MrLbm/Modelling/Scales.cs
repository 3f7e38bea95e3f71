namespace MrLbm.Modelling;

/// <summary>What each conserved moment varies by, in the units of its block's populations.</summary>
/// <remarks>
/// The components of the momentum share the widest range among them, so that a flow has the same scales when it is
/// turned. A moment that varies by little more than round-off has the scale 0.
/// </remarks>
internal sealed class Scales
{
    private readonly RoundOff roundOff;
    private readonly Model model;
    private readonly double[] units;
    private readonly double[] own;
    private readonly double[] scales;
    private readonly double[] sizes;

    /// <summary>For each moment, those that share its range.</summary>
    private readonly int[][] sharing;

    /// <summary>
    /// The blocks of each given slope and of its coefficient. It has the round-off of that, and of the coordinates,
    /// over dx.
    /// </summary>
    private readonly (int Slope, int Origin)[] slopes;

    /// <summary>The largest size of a coordinate.</summary>
    private readonly double farthest;

    public Scales(Model model)
    {
        (this.model, roundOff) = (model, RoundOff.Of(model.Form));
        units = Array.ConvertAll(model.Kernels.ConservedRows(), row => row.Max(Math.Abs));
        (own, scales, sizes) = (new double[units.Length], new double[units.Length], new double[model.Blocks.Count]);
        sharing = [.. Enumerable.Range(0, units.Length).Select(moment => model.Blocks.Fluids
            .Select(fluid => Array.ConvertAll(fluid, component => component.Moment))
            .FirstOrDefault(fluid => fluid.Contains(moment), [moment]))];
        farthest = model.Setup.Axes.Max(axis => Math.Max(Math.Abs(axis.Min), Math.Abs(axis.Max)));
        slopes = [.. Enumerable.Range(0, model.Givens.Count).Where(given => model.Givens.OriginOf(given) >= 0)
            .Select(given => (BlockOf(given), BlockOf(model.Givens.OriginOf(given))))];

        int BlockOf(int given) => model.Blocks.OfMoment(model.UnknownCount + given);
    }

    public double this[int moment] => scales[moment];

    /// <summary>The most of a moment that a unit of a population holds.</summary>
    public double UnitOf(int moment) => units[moment];

    /// <summary>The details of a block that may be round-off.</summary>
    public double NoiseOf(int block) => roundOff.Detail * sizes[block];

    public void Set(Ranges ranges)
    {
        Array.Fill(sizes, roundOff.LeastSize);
        for (var population = 0; population < model.PopulationCount; population++)
        {
            var block = model.Blocks.OfPopulation(population);
            sizes[block] = Math.Max(sizes[block], ranges.SizeOf(population));
        }

        foreach (var (slope, origin) in slopes)
            sizes[slope] = Math.Max(sizes[origin], sizes[slope] * farthest) / model.Grid.Dx;

        for (var moment = 0; moment < own.Length; moment++)
        {
            var scale = ranges.Of(moment) / units[moment];
            own[moment] = scale > roundOff.Range * sizes[model.Blocks.OfMoment(moment)] ? scale : 0;
        }

        Array.Clear(scales);
        for (var moment = 0; moment < own.Length; moment++)
        {
            foreach (var other in sharing[moment])
                scales[moment] = Math.Max(scales[moment], own[other] * units[other] / units[moment]);
        }
    }
}
