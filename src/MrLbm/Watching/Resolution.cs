using MrLbm.Forecasting;
using MrLbm.Kernels;
using MrLbm.Modelling;
using MrLbm.Stepping;
using static System.FormattableString;

namespace MrLbm.Watching;

/// <summary>Finds what single precision cannot hold or resolve in a run.</summary>
internal sealed class Resolution(Lattice lattice, CellSample sample)
{
    public const string SteadyKey = "time.steady";

    private const string Key = "mesh.precision";
    private const string Remedy = "Use precision = \"double\"";

    /// <summary>A collision that is off by this share of its populations has left the range of floats.</summary>
    private const double Broken = 1e-4;

    /// <summary>A range below this share of the stored values has hardly two digits.</summary>
    private const double Drowned = 1e-5;

    private readonly Model model = lattice.Model;
    private readonly Ranges ranges = new(lattice.Model);
    private readonly Scales scales = new(lattice.Model);

    public RoundingErrors Errors { get; } = new(lattice, sample);

    /// <summary>The least relative change that counts as one.</summary>
    public static double LeastChange => RoundOff.OfSingles.Detail;

    public static bool HasMade(SetupProblem warning) => warning.Message.Contains(Remedy, StringComparison.Ordinal);

    /// <summary>The warning for a test of steadiness, by some relative tolerance.</summary>
    public static SetupProblem? OfSteadyState(double tolerance) => tolerance >= LeastChange ? null : new(
        SteadyKey,
        Invariant($"single precision does not resolve a change of {tolerance:0.##e+0}, so the run is called steady at ")
        + Invariant($"{LeastChange:0e+0}. {Remedy}, or raise steady to that."));

    /// <summary>Judges some states that the run starts from.</summary>
    /// <returns>A warning, if they differ too little.</returns>
    /// <exception cref="SetupException">Floats cannot collide one of them.</exception>
    public SetupProblem? Start(List<SampledState> states)
    {
        var rows = states.ConvertAll(RowOf);
        var sizes = new double[model.Blocks.Count];
        foreach (var row in rows)
        {
            ranges.Add(row, cells: 1);
            foreach (var (population, value) in Row.FirstCell(row).Index())
                sizes[BlockOf(population)] = Math.Max(sizes[BlockOf(population)], Math.Abs(value));
        }

        if (states.Where((_, index) => !CollidesAlike(rows[index], sizes)).FirstOrDefault() is { } state)
        {
            throw new SetupException(new SetupProblem(Key,
                $"the numbers of {state.Describe(model.Setup)} are too large or too small for single precision. "
                + $"{Remedy}, or units in which they are nearer to 1."));
        }

        for (var block = 0; block < model.Blocks.MovingCount; block++)
        {
            var (moment, scale) = Widest(block);
            var stored = model.Blocks.PopulationsOf(block).Max(ranges.SizeOf);
            if (scale > RoundOff.OfDoubles.Range * sizes[block] && scale < Drowned * stored)
            {
                var name = model.Info.Conserved[moment].Name;
                return new(Key, Invariant($"{name} varies by only {ranges.Of(moment):0.0#e+0} at the start, ")
                    + $"which the round-off of single precision will drown. {Remedy}.");
            }
        }

        return null;
    }

    /// <summary>Judges the sample as it was last taken.</summary>
    /// <returns>A warning, if the round-off has added up.</returns>
    public SetupProblem? LookAtErrors() => Errors.FindSpoilt() is not { } moment ? null : new(Key,
        Invariant($"from step {lattice.Steps:N0} on, the round-off of single precision may change ")
        + Invariant($"{model.Info.Conserved[moment].Name} by more than {RoundingErrors.Allowed:P1} of this flow. ")
        + $"{Remedy}.");

    /// <summary>Measures the state of an adaptive mesh.</summary>
    /// <returns>A warning, if its threshold is below the round-off.</returns>
    public SetupProblem? LookAtThreshold()
    {
        var mesh = model.Setup.Mesh;
        ranges.Clear();
        lattice.VisitLeaves(ranges.AddFluid);
        scales.Set(Ranges.Join(ranges));
        for (var block = 0; block < model.Blocks.MovingCount; block++)
        {
            var moment = Widest(block).Moment;
            var unit = mesh.Tolerance is null ? 1 : scales[moment];
            var (name, given) = mesh.Tolerance is { } tolerance ? ("tolerance", tolerance) : ("epsilon", mesh.Epsilon);
            if (given * unit is var threshold && threshold > 0 && threshold < scales.NoiseOf(block))
            {
                return new($"mesh.{name}",
                    Invariant($"single precision does not resolve {name} = {given:0.##e+0} in this flow, so the mesh ")
                    + Invariant($"follows about {scales.NoiseOf(block) / unit:0.##e+0}. ")
                    + $"{Remedy}, or raise {name}.");
            }
        }

        return null;
    }

    private int BlockOf(int population) => model.Blocks.OfPopulation(population);

    /// <summary>The moment of a block that varies most, and by how much in the units of its populations.</summary>
    private (int Moment, double Scale) Widest(int block) => Enumerable.Range(0, model.MomentCount)
        .Where(moment => model.Blocks.OfMoment(moment) == block)
        .Select(moment => (moment, Scale: ranges.Of(moment) / scales.UnitOf(moment)))
        .DefaultIfEmpty().MaxBy(pair => pair.Scale);

    private double[] RowOf(SampledState state)
    {
        var row = new double[model.RowSize];
        model.Kernels.Initialize(Row.Of(state.Moments), row);
        return row;
    }

    private bool CollidesAlike(double[] row, double[] sizes)
    {
        double[] doubles = [.. row], singles = [.. row];
        model.Kernels.Collide(doubles);
        model.Form.Collide(singles);
        var (exact, found) = (Row.FirstCell(doubles), Row.FirstCell(singles));

        // A block that starts from 0 has no size of its own yet.
        return exact.Index().All(each => !double.IsFinite(each.Item) || Math.Abs(found[each.Index] - each.Item)
            <= Broken * (sizes[BlockOf(each.Index)] is > 0 and var size ? size : sizes.Max()));
    }
}
