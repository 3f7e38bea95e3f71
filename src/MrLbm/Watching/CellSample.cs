using MrLbm.Kernels;
using MrLbm.Modelling;
using MrLbm.Stepping;

namespace MrLbm.Watching;

/// <summary>The state at some places of the fluid, which are spread evenly whatever the mesh is.</summary>
internal sealed class CellSample
{
    private const int MostCells = 2048;

    /// <summary>Steps by these shares of the axes fill a box evenly, and fall into step with no period.</summary>
    private static readonly double[] Strides = [0.8191725133961645, 0.6710436067037893, 0.5497004779019703];

    private readonly Lattice lattice;
    private readonly Model model;
    private readonly Index3[] cells;
    private readonly double[] own;
    private readonly double[] beside;
    private readonly double[] steepest;
    private readonly double[] slopes;
    private readonly double[] ranges;

    public CellSample(Lattice lattice)
    {
        (this.lattice, model) = (lattice, lattice.Model);
        var (finest, blocks) = (model.Grid.Finest, model.Blocks.Count);
        cells =
        [
            .. Enumerable.Range(1, (int)Math.Min(MostCells, finest.Volume))
                .Select(number => Index3.Of(axis => (int)(number * Strides[axis] % 1 * finest[axis])))
                .Where(cell => !model.Solids.Contains(cell)),
        ];
        (own, beside) = (new double[model.PopulationCount], new double[model.PopulationCount]);
        (steepest, slopes, ranges) = (new double[blocks], new double[Count * blocks], new double[blocks]);
        Populations = new double[Row.CountFor(Count) * model.RowSize];
        Moments = new double[Row.CountFor(Count) * Row.Length * model.MomentCount];
    }

    public int Count => cells.Length;

    /// <summary>In rows: those of the leaf at each place.</summary>
    public double[] Populations { get; }

    /// <summary>Likewise the conserved moments.</summary>
    public double[] Moments { get; }

    public Point PositionOf(int place) => model.Grid.CentreOf(cells[place]);

    /// <summary>
    /// How much of their range the populations of a block change by from one finest cell to the next, summed over the
    /// axes. It is 0 for a block that does not vary.
    /// </summary>
    public double SteepnessOf(int place, int block) =>
        ranges[block] > 0 ? slopes[place * ranges.Length + block] / ranges[block] : 0;

    /// <summary>Reads the present state.</summary>
    public void Take()
    {
        lattice.PrepareReading();
        Array.Clear(slopes);
        Array.Clear(Populations);
        for (var place = 0; place < Count; place++)
        {
            if (!lattice.Partition.OwnsCell(model.Grid.MaxLevel, cells[place]))
                continue;
            var gap = 0;
            while (!lattice.TryRead(model.Grid.MaxLevel - gap, cells[place] >> gap, own))
                gap++;
            Row.Write(Populations, place, own);
            for (var axis = 0; axis < model.Grid.Dimension; axis++)
                AddSlopes(place, gap, axis);
        }

        model.Ranks.Merge<double>(Populations);
        model.Ranks.Merge<double>(slopes);
        model.Kernels.Moments(Populations, Moments);
        for (var block = 0; block < ranges.Length; block++)
            ranges[block] = RangeOf(block);
    }

    private void AddSlopes(int place, int gap, int axis)
    {
        var (level, leaf) = (model.Grid.MaxLevel - gap, cells[place] >> gap);
        Array.Clear(steepest);
        for (var side = -1; side <= 1; side += 2)
        {
            var other = leaf.With(axis, leaf[axis] + side);
            if (!model.Grid.CellsAt(level).Contains(other) || model.Solids.Contains(level, other) ||
                !lattice.TryRead(level, other, beside))
                continue;
            for (var population = 0; population < own.Length; population++)
            {
                ref var largest = ref steepest[model.Blocks.OfPopulation(population)];
                largest = Math.Max(largest, Math.Abs(beside[population] - own[population]));
            }
        }

        for (var block = 0; block < steepest.Length; block++)
            slopes[place * steepest.Length + block] += Math.ScaleB(steepest[block], -gap);
    }

    private double RangeOf(int block)
    {
        var (range, size) = (0.0, 0.0);
        foreach (var population in model.Blocks.PopulationsOf(block))
        {
            var (least, greatest) = (double.PositiveInfinity, double.NegativeInfinity);
            for (var place = 0; place < Count; place++)
            {
                var value = Populations[Row.IndexOf(place, population, own.Length)] - model.Form.Origins[population];
                (least, greatest) = (Math.Min(least, value), Math.Max(greatest, value));
            }

            (range, size) = (Math.Max(range, greatest - least), Math.Max(size, Math.Max(-least, greatest)));
        }

        return range > RoundOff.Of(model.Form).Range * size ? range : 0;
    }
}
