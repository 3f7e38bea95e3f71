using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Multiresolution;

/// <summary>The threshold of each population on each level: from epsilon, or from a tolerance and the state.</summary>
/// <remarks>docs/tolerance.md gives the reasons for the rules of a tolerance.</remarks>
internal sealed class Criterion
{
    /// <summary>Up to this exposure, errors have not added up to more than the tolerance.</summary>
    private const double SafeExposure = 2;

    /// <summary>With a power of 1, the error of a flow that forgets nothing would still grow as a logarithm.</summary>
    private const double ExposurePower = 1.25;

    /// <summary>The error of a leaf's collision has one sign along a whole ramp, and so adds up sooner.</summary>
    private const double CollisionShare = 0.1;

    private readonly Model model;
    private readonly MeshOptions mesh;
    private readonly Scales scales;

    // By block: the threshold on the finest level, that at faces, and the least of any.
    private readonly double[] epsilons;
    private readonly double[] atFaces;
    private readonly double[] floors;

    /// <summary>By level. If they follow the ranges, one for each block; else one for all populations.</summary>
    private readonly Thresholds[][] thresholds;

    /// <summary>No threshold is a larger share of epsilon.</summary>
    private double ceiling = 1;

    public Criterion(Model model)
    {
        (this.model, mesh, scales) = (model, model.Setup.Mesh, new Scales(model));
        (epsilons, floors) = (new double[model.Blocks.Count], new double[model.Blocks.Count]);
        Array.Fill(epsilons, mesh.Epsilon);
        atFaces = [.. epsilons];
        Thresholds[] groups =
        [
            .. Enumerable.Range(0, model.PopulationCount).GroupBy(
                population => FollowsRanges ? model.Blocks.OfPopulation(population) : 0,
                population => (nint)population * Row.Length,
                (_, offsets) => new Thresholds([.. offsets], 0, 0)),
        ];
        thresholds = [.. Enumerable.Range(mesh.MinLevel, mesh.MaxLevel - mesh.MinLevel).Select(_ => groups.ToArray())];
        Tabulate();
    }

    /// <summary>Whether it needs <see cref="Follow"/> before each adaptation.</summary>
    public bool FollowsRanges => NeedsAllLeaves || (model.Form.IsSingle && !KeepsAll);

    /// <summary>Whether these must be exact. For the round-off of floats, the size of most values will do.</summary>
    public bool NeedsAllLeaves => mesh.Tolerance is not null || (model.Givens.Count > 0 && !KeepsAll);

    /// <summary>Whether even the details that are 0 are kept.</summary>
    public bool KeepsAll => mesh.Tolerance is null && mesh.Epsilon == 0;

    /// <summary>The thresholds for the children of a level's cells.</summary>
    public ReadOnlySpan<Thresholds> Below(int level) => thresholds[level - mesh.MinLevel];

    /// <summary>The threshold of a block for what faces do, as a multiple of that on the finest level.</summary>
    public double AtFaces(int block, double factor) => Math.Max(floors[block], factor * atFaces[block]);

    /// <summary>The threshold of a block for the error of a leaf's collision. It is the same on all levels.</summary>
    public double ForCollision(int block) => Math.Max(floors[block], CollisionShare * ceiling * epsilons[block]);

    /// <summary>Sets the thresholds of a tolerance, those of given coefficients, and their floors.</summary>
    /// <param name="ranges">Those of the state.</param>
    /// <param name="exposure">How many times the error of crossing a feature has added up in it.</param>
    /// <param name="isInitial">Whether it is the state that the run starts from.</param>
    public void Follow(Ranges ranges, double exposure, bool isInitial = false)
    {
        scales.Set(ranges);
        if (mesh.Tolerance is { } tolerance)
            FollowTolerance(tolerance, ranges, exposure, isInitial);
        for (var block = 0; block < floors.Length && (mesh.Tolerance is not null || model.Form.IsSingle); block++)
            floors[block] = scales.NoiseOf(block);

        // A coefficient has units of its own, which epsilon knows nothing of. If it is constant, all change is new.
        for (var moment = model.UnknownCount; moment < model.MomentCount; moment++)
        {
            var block = model.Blocks.OfMoment(moment);
            epsilons[block] = mesh.Tolerance * scales[moment] ?? mesh.Epsilon * Math.Min(1, scales[moment]);
            floors[block] = scales.NoiseOf(block);
        }

        Tabulate();
    }

    private void FollowTolerance(double tolerance, Ranges ranges, double exposure, bool isInitial)
    {
        Array.Fill(epsilons, double.PositiveInfinity);
        var (varying, moves) = (0, false);
        for (var moment = 0; moment < model.UnknownCount; moment++)
        {
            if (scales[moment] == 0)
                continue;
            var block = model.Blocks.OfMoment(moment);
            epsilons[block] = Math.Min(epsilons[block], tolerance * scales[moment]);
            (varying, moves) = (varying + 1, moves || model.Info.Conserved[moment].Axis is not null);
        }

        // What is about to vary has no range yet, and may stay small beside all that has.
        var awaitsPressure = isInitial && moves && varying < model.UnknownCount;
        var awaitsFlow = !moves && IsForced(ranges);
        if (varying == 0 || awaitsPressure || awaitsFlow)
            Array.Clear(epsilons);

        ceiling = Math.Min(1, Math.Pow(SafeExposure / exposure, ExposurePower));
        SetFaces(isAtRest: !moves);
    }

    /// <summary>Whatever a face sends into a constant block, or a fluid at rest, will be all of its range.</summary>
    private void SetFaces(bool isAtRest)
    {
        for (var block = 0; block < atFaces.Length; block++)
            atFaces[block] = double.IsFinite(epsilons[block]) ? epsilons[block] : 0;
        for (var moment = 0; moment < model.MomentCount; moment++)
        {
            if (isAtRest && model.Info.Conserved[moment].Axis is not null)
                atFaces[model.Blocks.OfMoment(moment)] = 0;
        }
    }

    // A coefficient may be 0 at either end of its range.
    private bool IsForced(Ranges ranges)
    {
        if (!model.Info.Conserved.Any(moment => moment.Axis is not null))
            return false;

        double[] state = [.. Enumerable.Range(0, model.MomentCount).Select(ranges.GreatestOf)];
        if (model.Kernels.HasSourceAt(state))
            return true;
        for (var moment = model.UnknownCount; moment < model.MomentCount; moment++)
            state[moment] -= ranges.Of(moment);
        return model.Givens.Count > 0 && model.Kernels.HasSourceAt(state);
    }

    private void Tabulate()
    {
        for (var level = mesh.MinLevel; level < mesh.MaxLevel; level++)
        {
            var groups = thresholds[level - mesh.MinLevel];
            for (var group = 0; group < groups.Length; group++)
                groups[group] = groups[group] with { Kept = Kept(level + 1, group), Sharp = Sharp(level + 1, group) };
        }
    }

    /// <summary>The threshold for the details of a level's cells.</summary>
    /// <remarks>With epsilon, that of the paper's Proposition 3.7, taken to d dimensions.</remarks>
    private double Kept(int level, int block)
    {
        var share = Math.ScaleB(1, model.Grid.Dimension * (level - mesh.MaxLevel));
        return Math.Max(floors[block], Math.Min(ceiling, share) * epsilons[block]);
    }

    /// <summary>The detail from which that of the next level is expected to reach its threshold.</summary>
    /// <remarks>The paper's equation (4.1), with d in the place of its 1.</remarks>
    private double Sharp(int level, int block)
    {
        if (level == mesh.MaxLevel)
            return double.PositiveInfinity;

        var factor = Math.Pow(2, mesh.Regularity + model.Grid.Dimension);
        var sharp = double.IsInfinity(factor) ? factor : factor * Kept(level, block);

        // A threshold that falls must be able to refine. No state's details fall by more than twice this per level.
        return mesh.Tolerance is null ? sharp : Math.Min(sharp, Math.ScaleB(Kept(level + 1, block), 2 * mesh.Stencil));
    }
}
