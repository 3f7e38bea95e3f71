using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Modelling;

namespace MrLbm.Boundaries;

/// <summary>What the fluid and the obstacles exchanged in the last step: forces, torques and fluxes.</summary>
internal sealed class Exchange
{
    // For each population at each obstacle, and beyond the state of rest: what left the fluid, what entered, and the
    // three components of the arms times the pushes.
    private const int Left = 0;
    private const int Entered = 1;
    private const int Moment = 2;
    private const int Kinds = 5;

    private readonly Model model;
    private readonly SurfaceLinks links;
    private readonly double[] outgoing;
    private readonly double[] incoming;

    /// <summary>For each link, from the obstacle's centre to where the link meets it.</summary>
    private readonly Point[] arms;

    /// <summary>For each population, the momentum that a unit of its opposite takes to the solid.</summary>
    private readonly Point[] momenta;

    /// <summary>For each population, 1 if a unit of it brings the opposite momentum back, and -1 if the same.</summary>
    private readonly int[] signs;

    /// <summary>The links that also cross a face, each with the side that has counted it.</summary>
    private readonly (int Link, int Population, int Side)[] atFaces;

    /// <summary>The links of each population at each obstacle, on all ranks.</summary>
    private readonly long[] counts;

    private readonly FixedSums sums;
    private readonly Action addTerms;

    /// <summary>All ranks make it together, with the arrays in which a step leaves the values of their links.</summary>
    public Exchange(Model model, FacePlans faces, SurfaceLinks links, double[] outgoing, double[] incoming)
    {
        (this.model, this.links, this.outgoing, this.incoming) = (model, links, outgoing, incoming);
        (arms, counts) = (new Point[links.Count], new long[model.Setup.Obstacles.Count * model.PopulationCount]);
        var velocities = model.Velocities;
        var populations = Enumerable.Range(0, links.CountOnAllRanks > 0 ? model.PopulationCount : 0);
        momenta = [.. populations.Select(h =>
            Point.Of(axis => velocities.Momentum(velocities.Opposite(h), axis, model.Lambda)))];
        signs = [.. populations.Select(h => velocities.Sign(h, 0b111))];

        var crossing = new List<(int, int, int)>();
        foreach (var (link, run) in links.All())
        {
            var cut = links.CutOf(link);
            arms[link] = links.Surface.PointOf(cut) - model.Setup.Obstacles[run.Obstacle].Centre;
            counts[GroupOf(run.Obstacle, run.Population)]++;
            if (FacePlans.SidesBeyond(model.Grid, cut.Cell - cut.Velocity) is not 0 and var sides)
                crossing.Add((link, run.Population, faces.FluxSide(sides, cut.Cell)));
        }

        model.Ranks.Reduce(counts, Combining.Sum);
        (atFaces, sums) = ([.. crossing], new(model.Ranks, Kinds * counts.Length, links.CountOnAllRanks));
        Job addRun = AddRun;
        addTerms = () => model.Team.For(links.Runs.Length, addRun, grain: 16);
    }

    /// <summary>All ranks call it after a step, before they ask for anything.</summary>
    public void Sum() => sums.Take(addTerms);

    /// <summary>
    /// The momentum that went into an obstacle, less what came out and what would at rest, in finest cells.
    /// </summary>
    public (Point Force, Point Torque) LoadOn(int obstacle)
    {
        var (force, torque) = (default(Point), default(Point));
        for (var population = 0; population < momenta.Length; population++)
        {
            var at = Kinds * GroupOf(obstacle, population);
            force += (sums[at + Left] + signs[population] * sums[at + Entered]) * momenta[population];
            var moment = new Point(sums[at + Moment], sums[at + Moment + 1], sums[at + Moment + 2]);
            torque += moment.Cross(momenta[population]);
        }

        return (force, torque);
    }

    /// <summary>
    /// The faces' sums over all ranks, less the links that an obstacle stopped, and with those of the obstacles.
    /// </summary>
    public double[] FluxesWith(ExactSums ofFaces)
    {
        foreach (var (link, population, side) in atFaces)
        {
            ofFaces.Add(Fluxes.IndexOf(model, side, population), -incoming[link]);
            ofFaces.Add(Fluxes.IndexOf(model, side, model.Velocities.Opposite(population)), outgoing[link]);
        }

        var (fluxes, rest) = (ofFaces.Over(model.Ranks), model.Solids.RestEquilibrium);
        foreach (var (group, count) in counts.Index().Where(pair => pair.Item > 0))
        {
            var (obstacle, own) = Math.DivRem(group, model.PopulationCount);
            var (place, opposite) = (2 * model.Grid.Dimension + obstacle, model.Velocities.Opposite(own));
            fluxes[Fluxes.IndexOf(model, place, own)] += sums[Kinds * group + Entered] + count * rest[own];
            fluxes[Fluxes.IndexOf(model, place, opposite)] -= sums[Kinds * group + Left] + count * rest[opposite];
        }

        return fluxes;
    }

    private int GroupOf(int obstacle, int population) => obstacle * model.PopulationCount + population;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private void AddRun(int number, int worker)
    {
        var (first, count, obstacle, _, population, _) = links.Runs[number];
        var (rest, sign) = (model.Solids.RestEquilibrium, signs[population]);
        var (restOut, restIn) = (rest[model.Velocities.Opposite(population)], rest[population]);
        Span<double> terms = stackalloc double[Kinds * SurfaceLinks.RunLength];
        for (var i = 0; i < count; i++)
        {
            var (left, entered) = (outgoing[first + i] - restOut, incoming[first + i] - restIn);
            var moment = (left + sign * entered) * arms[first + i];
            terms[Left * count + i] = left;
            terms[Entered * count + i] = entered;
            terms[Moment * count + i] = moment.X;
            terms[(Moment + 1) * count + i] = moment.Y;
            terms[(Moment + 2) * count + i] = moment.Z;
        }

        for (var kind = 0; kind < Kinds; kind++)
            sums.Add(Kinds * GroupOf(obstacle, population) + kind, terms.Slice(kind * count, count));
    }
}
