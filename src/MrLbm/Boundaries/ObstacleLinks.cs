using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Modelling;

namespace MrLbm.Boundaries;

/// <summary>
/// Works out what comes back from the obstacles into this rank's cells. A lattice fills <see cref="Values"/> from the
/// <see cref="Sources"/> after the collision, calls <see cref="ObstacleRules.Bounce"/>, and sets the
/// <see cref="Targets"/> to <see cref="Incoming"/> after the stream.
/// </summary>
/// <remarks>
/// The steps of a surface let through what flows along it: in at one link, and out at another. That sums to nearly 0
/// over a patch, and the rest is taken from each link in proportion to what it lets through. So totals are kept to
/// round-off, still fluid is left alone, and the change is of a higher order than the interpolation.
/// </remarks>
internal sealed class ObstacleLinks
{
    private readonly Model model;
    private readonly SurfaceLinks links;
    private readonly SurfaceTerms terms;
    private readonly Exchange exchange;
    private readonly OpenEnds openEnds;
    private readonly double[] outgoingWeights;
    private readonly double[] behindWeights;
    private readonly double[] ownWeights;

    /// <summary>What each link lets through.</summary>
    private readonly double[] leaks;

    /// <summary>For each block at each patch, the sum of the leaks, and then that of their sizes.</summary>
    private readonly FixedSums balances;

    private readonly Job reflect;
    private readonly Job balance;
    private readonly Action addLeaks;
    private readonly int runsPerJob;
    private bool isSummed;

    /// <summary>All ranks make it together.</summary>
    public ObstacleLinks(Model model, FacePlans faces, SurfaceLinks links)
    {
        (this.model, this.links) = (model, links);
        var count = links.Count;
        terms = new SurfaceTerms(model, links, firstValue: 3 * count);
        (Values, Incoming, leaks) = (new double[3 * count + terms.ValueCount], new double[count], new double[count]);
        exchange = new Exchange(model, faces, links, Values, Incoming);
        openEnds = new OpenEnds(model, faces, links, terms);
        (outgoingWeights, behindWeights, ownWeights) = (new double[count], new double[count], new double[count]);
        foreach (var (link, run) in links.All())
            (outgoingWeights[link], behindWeights[link], ownWeights[link], _) = links.WeightsOf(link, run);

        balances = new(model.Ranks, 2 * links.Surface.PatchCount * model.Blocks.Count, links.CountOnAllRanks);
        runsPerJob = (int)Math.Max(1, 4096L * links.Runs.Length / Math.Max(1, count));
        (reflect, balance) = (Reflect, Balance);
        Job addLeaksOfRun = AddLeaks;
        addLeaks = () => model.Team.For(links.Runs.Length, addLeaksOfRun, 4 * runsPerJob);
    }

    /// <summary>Each link's outgoing value, then those behind, then the own ones, then the terms' cells.</summary>
    public double[] Values { get; }

    /// <summary>What came back along each link in the last step.</summary>
    public double[] Incoming { get; }

    /// <summary>The sites that it reads, each with its place in <see cref="Values"/>.</summary>
    public IEnumerable<(Site Site, int Place)> Sources()
    {
        foreach (var (link, run) in links.All())
        {
            var (cut, opposite) = (links.CutOf(link), model.Velocities.Opposite(run.Population));
            yield return (new(cut.Cell, opposite), link);
            var behind = model.Grid.Fold(model.Grid.MaxLevel, cut.Cell + cut.Velocity);
            if (behindWeights[link] != 0)
                yield return (new(behind, opposite), links.Count + link);
            if (ownWeights[link] != 0)
                yield return (new(cut.Cell, run.Population), 2 * links.Count + link);
        }

        foreach (var source in terms.Sources())
            yield return source;
    }

    /// <summary>
    /// The sites that it sets, each with its place in <see cref="Incoming"/>. They overrule the faces.
    /// </summary>
    public IEnumerable<(Site Site, int Place)> Targets() =>
        links.All().Select(pair => (new Site(links.CutOf(pair.Link).Cell, pair.Run.Population), pair.Link));

    /// <summary>Sets what comes back, given the time at which the links meet the surfaces.</summary>
    public void Bounce(double time)
    {
        isSummed = false;
        terms.Evaluate(Values, time);
        model.Team.For(links.Runs.Length, reflect, runsPerJob);
        balances.Take(addLeaks);
        model.Team.For(links.Runs.Length, balance, runsPerJob);
    }

    /// <inheritdoc cref="ObstacleRules.LoadOn"/>
    public (Point Force, Point Torque) LoadOn(int obstacle)
    {
        Sum();
        var (crossed, carried) = (exchange.LoadOn(obstacle), openEnds.CarriedAt(obstacle));
        var scale = model.Grid.VolumeAt(model.Grid.MaxLevel) / model.Dt;
        return (scale * (crossed.Force + carried.Force), scale * (crossed.Torque + carried.Torque));
    }

    /// <inheritdoc cref="ObstacleRules.FluxesWith"/>
    public double[][] FluxesWith(ExactSums sums)
    {
        Sum();
        var fluxes = Fluxes.Of(model, exchange.FluxesWith(sums));
        openEnds.MoveFluxes(fluxes, (patch, block) => balances[BalanceOf(patch, block)]);
        return fluxes;
    }

    /// <inheritdoc cref="ObstacleRules.FaultAt"/>
    public SetupProblem? FaultAt(double time) => terms.FaultAt(time);

    private void Sum()
    {
        if (isSummed)
            return;
        exchange.Sum();
        openEnds.Sum();
        isSummed = true;
    }

    /// <summary>What the source adds to a population of the fluid at rest in half a step.</summary>
    private double SourceOn(int population) =>
        model.Solids.RestEquilibrium[population] - model.Solids.RestPopulations[population];

    private int BalanceOf(int patch, int block) => 2 * (patch * model.Blocks.Count + block);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reflect(int number, int worker)
    {
        var (first, count, _, _, population, sign) = links.Runs[number];
        var outgoing = Values.AsSpan(first, count);
        var behind = Values.AsSpan(links.Count + first, count);
        var leaving = Values.AsSpan(2 * links.Count + first, count);
        var added = terms.Of(first, count);
        var incoming = Incoming.AsSpan(first, count);
        var through = leaks.AsSpan(first, count);

        // In a fluid at rest under gravity, both exceed the outgoing value by this. Without it the fluid would stir.
        var weight = sign > 0 ? SourceOn(population) - SourceOn(model.Velocities.Opposite(population)) : 0;
        for (var i = 0; i < incoming.Length; i++)
        {
            var interpolated =
                behindWeights[first + i] * (behind[i] - weight) + ownWeights[first + i] * (leaving[i] - weight);
            incoming[i] = outgoingWeights[first + i] * outgoing[i] + interpolated + (added.IsEmpty ? 0 : added[i]);
            through[i] = incoming[i] - outgoing[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLeaks(int number, int worker)
    {
        var run = links.Runs[number];
        if (run.Sign < 0)
            return;
        var sum = BalanceOf(run.Patch, model.Blocks.OfPopulation(run.Population));
        balances.Add(sum, leaks.AsSpan(run.First, run.Count));
        balances.AddSizes(sum + 1, leaks.AsSpan(run.First, run.Count));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Balance(int number, int worker)
    {
        var run = links.Runs[number];
        var block = model.Blocks.OfPopulation(run.Population);
        var (net, gross) = (balances[BalanceOf(run.Patch, block)], balances[BalanceOf(run.Patch, block) + 1]);
        if (!(gross > 0) || openEnds.Has(run.Patch) || terms.LetsThrough(run.Patch, block))
            return;

        var share = net / gross;
        var incoming = Incoming.AsSpan(run.First, run.Count);
        var through = leaks.AsSpan(run.First, run.Count);
        for (var i = 0; i < incoming.Length; i++)
            incoming[i] -= share * Math.Abs(through[i]);
    }
}
