using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Boundaries;

/// <summary>One population of one finest cell.</summary>
internal readonly record struct Site(Index3 Cell, int Population);

/// <summary>Consecutive links by which one population comes back from one patch.</summary>
/// <param name="First">The first link.</param>
/// <param name="Count">Their number.</param>
/// <param name="Obstacle">The obstacle.</param>
/// <param name="Patch">See <see cref="Patches"/>.</param>
/// <param name="Population">The population that enters the fluid.</param>
/// <param name="Sign">1 for bounce-back, and -1 for anti-bounce-back, which holds a value.</param>
internal readonly record struct LinkRun(int First, int Count, int Obstacle, int Patch, int Population, int Sign);

/// <summary>
/// The links of some cuts: each population that one stops. What comes back along a link is a weighted sum of three
/// collided values, plus a weight times the term of the surface's values.
/// </summary>
/// <remarks>
/// The interpolation is that of Bouzidi, Firdaouss and Lallemand (2001), which damps at high cell Reynolds numbers. It
/// would turn the gradient of an insulated scalar into a flux, so such a block has the central one of Ginzburg,
/// Verhaeghe and d'Humières (2008).
/// </remarks>
internal sealed class SurfaceLinks
{
    /// <summary>The most links in a run.</summary>
    public const int RunLength = 256;

    private readonly Model model;
    private readonly Cut[] cuts;
    private readonly int[] cutOfLink;

    /// <summary>All ranks make it together, each with its own cuts.</summary>
    public SurfaceLinks(Model model, Surface surface, Cut[] cuts)
    {
        (this.model, Surface, this.cuts) = (model, surface, cuts);
        var groups = new SortedDictionary<(int, int), List<int>>();
        foreach (var ofPatch in Enumerable.Range(0, cuts.Length).GroupBy(cut => cuts[cut].Patch))
        {
            var byPopulation = new List<int>?[model.PopulationCount];
            foreach (var cut in ofPatch)
            {
                foreach (var population in surface.PopulationsOf(cuts[cut]))
                    (byPopulation[population] ??= groups[(ofPatch.Key, population)] = []).Add(cut);
            }
        }

        var (runs, count) = (new List<LinkRun>(), 0);
        foreach (var ((patch, population), ofGroup) in groups)
        {
            var obstacle = surface.ObstacleOf(cuts[ofGroup[0]]);
            var sign = IsHeld(obstacle, population) ? -1 : model.Velocities.Sign(population, 0b111);
            for (var done = 0; done < ofGroup.Count; done += RunLength)
                runs.Add(
                    new(count + done, Math.Min(RunLength, ofGroup.Count - done), obstacle, patch, population, sign));
            count += ofGroup.Count;
        }

        (Runs, cutOfLink) = ([.. runs], [.. groups.Values.SelectMany(ofGroup => ofGroup)]);
        CountOnAllRanks = model.Ranks.Sum(count);
    }

    public Surface Surface { get; }

    public int Count => cutOfLink.Length;

    public long CountOnAllRanks { get; }

    /// <summary>They hold all links, in order.</summary>
    public LinkRun[] Runs { get; }

    public Cut CutOf(int link) => cuts[cutOfLink[link]];

    /// <summary>Each link with its run.</summary>
    public IEnumerable<(int Link, LinkRun Run)> All() =>
        Runs.SelectMany(run => Enumerable.Range(run.First, run.Count).Select(link => (link, run)));

    public bool IsHeld(int obstacle, int population) => WallValues.Holds(
        model, [model.Setup.Obstacles[obstacle].Surface], model.Blocks.OfPopulation(population));

    /// <summary>Whether the surface slips for the population of a run.</summary>
    public bool Slips(LinkRun run) => model.Setup.Obstacles[run.Obstacle].Surface.Kind == FaceKind.Slip &&
        (run.Sign > 0 || model.Velocities.Sign(run.Population, 0b111) < 0);

    public LinkWeights WeightsOf(int link, LinkRun run)
    {
        var (share, hasFluidBehind) = (CutOf(link).Share, CutOf(link).HasFluidBehind);

        // In a gap of one cell there is nothing behind to interpolate with, so the surface is taken half-way.
        var (sign, isCentral) = (run.Sign, run.Sign > 0 && model.Blocks.IsScalar(run.Population));
        if (share == 0.5 || Slips(run) || ((isCentral || share < 0.5) && !hasFluidBehind))
            return new(sign, 0, 0, 1);

        var slope = (1 - 2 * share) / (1 + 2 * share);
        return isCentral ? new(1, slope, -slope, 1 + slope)
            : share < 0.5 ? new(sign * 2 * share, sign * (1 - 2 * share), 0, 1)
            : new(sign / (2 * share), 0, 1 - 1 / (2 * share), 1 / (2 * share));
    }
}

/// <summary>The weights of one link.</summary>
/// <param name="Outgoing">That of the population which leaves the cell towards the solid.</param>
/// <param name="Behind">That of the same population, one cell further from the solid.</param>
/// <param name="Own">That of the cell's population which moves away from the solid.</param>
/// <param name="Term">That of the term.</param>
internal readonly record struct LinkWeights(double Outgoing, double Behind, double Own, double Term);
