using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Boundaries;

/// <summary>
/// The populations that would stream out of a solid. Each is replaced by the linearly interpolated bounce-back of
/// Bouzidi, Firdaouss and Lallemand, and the momentum that this exchanges is the force on the obstacle.
/// </summary>
internal sealed class ObstacleLinks
{
    private readonly Model model;
    private readonly LinkTable table;
    private readonly Link[] links;
    private readonly Reversal[] reversals;
    private readonly Job evaluateBatch;

    public ObstacleLinks(Model model, LinkTable table)
    {
        (this.model, this.table) = (model, table);
        var velocities = model.Velocities;
        reversals = model.Solids.IsEmpty ? [] : [.. Enumerable.Range(0, velocities.Count).Select(h => new Reversal(
            velocities.Opposite(h), velocities.Sign(h, 0b111), MomentumOf(h), MomentumOf(velocities.Opposite(h))))];
        links = [.. Crossings().Select(site => LinkOf(site.Cell, site.Population))];
        evaluateBatch = EvaluateBatch;

        double[] MomentumOf(int h) =>
            [.. Enumerable.Range(0, model.Grid.Dimension).Select(axis => velocities.Momentum(h, axis, model.Lambda))];
    }

    /// <summary>The finest cells that the links read or cross.</summary>
    public HashSet<Index3> Surface { get; } = [];

    /// <summary>The first fluid cell, if there is a solid.</summary>
    public Index3? AnyFluidCell =>
        model.Solids.IsEmpty ? null : model.Grid.Finest.All().First(cell => !model.Solids.Contains(cell));

    /// <summary>The forces of a step that was taken before the state was saved, until the next one.</summary>
    public double[][]? SavedForces { get; set; }

    public void Evaluate()
    {
        SavedForces = null;
        model.Team.For(LinkTable.BatchCount(links.Length), evaluateBatch, grain: 4);
    }

    /// <summary>The momentum that went into an obstacle in the last step, less what came out, per time.</summary>
    public double[] Force(int obstacle)
    {
        if (SavedForces is not null)
            return [.. SavedForces[obstacle]];

        var force = new double[model.Grid.Dimension];
        foreach (var link in links)
        {
            var reversal = reversals[link.Population];
            for (var axis = 0; link.Obstacle == obstacle && axis < force.Length; axis++)
            {
                force[axis] += reversal.MomentumOut[axis] * table.Before[link.Outgoing] -
                    reversal.MomentumIn[axis] * table.After[link.Result];
            }
        }

        return [.. force.Select(sum => sum * model.Grid.VolumeAt(model.Grid.MaxLevel) / model.Dt)];
    }

    private void EvaluateBatch(int batch, int worker)
    {
        for (var (i, end) = LinkTable.Batch(batch, links.Length); i < end; i++)
        {
            var link = links[i];
            table.After[link.Result] =
                link.OutgoingWeight * table.Before[link.Outgoing] + link.OtherWeight * table.Before[link.Other];
        }
    }

    /// <summary>The populations of fluid cells that come from a solid, and not through a face with a rule.</summary>
    private IEnumerable<Site> Crossings()
    {
        var (grid, ruled) = (model.Grid, FaceLinks.SidesWithRule(model.Setup));
        var near = Index3.Range(-grid.OnAxes(model.Velocities.Reach), grid.OnAxes(model.Velocities.Reach)).ToList();
        var candidates = model.Solids.Runs
            .SelectMany(run => near.SelectMany(offset =>
                Enumerable.Range(0, run.Length).Select(x => run.First.Lane(x) + offset)))
            .Select(cell => grid.Fold(grid.MaxLevel, cell))
            .Where(cell => !model.Solids.Contains(cell))
            .Distinct();
        return from cell in candidates
               from population in Enumerable.Range(0, model.PopulationCount)
               let origin = cell - model.Velocities[population]
               where (FaceLinks.SidesBeyond(grid, origin) & ruled) == 0
               where model.Solids.Contains(grid.Fold(grid.MaxLevel, origin))
               select new Site(cell, population);
    }

    private Link LinkOf(Index3 cell, int population)
    {
        var (grid, velocity, reversal) = (model.Grid, model.Velocities[population], reversals[population]);
        var (solid, behind) = (grid.Fold(grid.MaxLevel, cell - velocity), grid.Fold(grid.MaxLevel, cell + velocity));
        var obstacle = model.Solids.ObstacleAt(solid);
        var fraction = DistanceToSurface(cell, -velocity);

        // In a gap of one cell there is nothing behind to interpolate with, so the surface is taken half-way.
        if (fraction < 0.5 && (grid.IsBeyond(grid.MaxLevel, cell + velocity) || model.Solids.Contains(behind)))
            fraction = 0.5;

        Surface.UnionWith([cell, solid, behind]);
        var (outgoing, result) = (table.Read(cell, reversal.Opposite), table.Write(cell, population));
        return fraction < 0.5
            ? new(obstacle, population, result, outgoing, reversal.Sign * 2 * fraction,
                table.Read(behind, reversal.Opposite), reversal.Sign * (1 - 2 * fraction))
            : new(obstacle, population, result, outgoing, reversal.Sign / (2 * fraction),
                table.Read(cell, population), 1 - 1 / (2 * fraction));
    }

    /// <summary>The share of a path from a fluid cell's centre that lies in the fluid, by bisection.</summary>
    private double DistanceToSurface(Index3 cell, Index3 path)
    {
        var (fluid, solid) = (0.0, 1.0);
        for (var halving = 0; halving < 44; halving++)
        {
            var middle = (fluid + solid) / 2;
            var point = model.Grid.PointOnPath(cell, path, middle);
            var isSolid = model.Setup.Obstacles.Any(obstacle => obstacle.Shape(point) < 0);
            (fluid, solid) = isSolid ? (fluid, middle) : (middle, solid);
        }

        return (fluid + solid) / 2;
    }

    /// <summary>A weighted sum of the outgoing population and one other, by their places in the table.</summary>
    private readonly record struct Link(
        int Obstacle, int Population, int Result, int Outgoing, double OutgoingWeight, int Other, double OtherWeight);

    /// <summary>What all links of one population share.</summary>
    private sealed record Reversal(int Opposite, int Sign, double[] MomentumIn, double[] MomentumOut);
}
