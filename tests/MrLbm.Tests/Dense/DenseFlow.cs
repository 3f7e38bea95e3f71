using MrLbm.Boundaries;
using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Tests.Dense;

/// <summary>
/// The uniform scheme with faces and obstacles, one link at a time. It is for a <see cref="FreeScheme{TOwner}"/>, whose
/// moments and equilibrium are the populations themselves.
/// </summary>
internal sealed class DenseFlow
{
    private readonly Model model;
    private readonly FacePlans plans;
    private readonly ObstacleLinks obstacles;
    private readonly Index3 cells;
    private long steps;

    /// <summary>Starts from the state of a simulation that has taken no step.</summary>
    public DenseFlow(Simulation start)
    {
        (model, Populations) = (start.Lattice.Model, start.Finest());
        (cells, plans) = (model.Grid.Finest, new FacePlans(model));
        obstacles = new ObstacleLinks(model, plans);
    }

    /// <summary>Each population on all cells, x running fastest.</summary>
    public double[][] Populations { get; private set; }

    public double[] Force(int obstacle) => obstacles.Force(obstacle);

    public void Step()
    {
        foreach (var cell in cells.All())
        {
            var values = Read(cell);
            FreeScheme<DenseFlow>.Collide(values);
            for (var h = 0; h < values.Length; h++)
                Populations[h][cells.Flatten(cell)] = values[h];
        }

        double[][] next = [.. Populations.Select((_, h) => cells.All().Select(cell => Entering(cell, h)).ToArray())];
        foreach (var (index, link) in obstacles.Surface.Links.Index())
        {
            var outgoing = Read(link.Outgoing.Cell, link.Outgoing.Population);
            var other = Read(link.Other.Cell, link.Other.Population);
            next[link.Target.Population][cells.Flatten(link.Target.Cell)] = obstacles.Bounce(index, outgoing, other);
        }

        Populations = next;
        steps++;
    }

    private double Read(Index3 cell, int population) => Populations[population][cells.Flatten(cell)];

    private double[] Read(Index3 cell) => [.. Populations.Select((_, h) => Read(cell, h))];

    private double Entering(Index3 cell, int population)
    {
        var grid = model.Grid;
        if (model.Solids.Contains(cell))
            return model.Solids.RestPopulations[population];
        if (plans.For(population, cell) is not { } plan)
            return Read(grid.Fold(grid.MaxLevel, cell - model.Velocities[population]), population);

        var reflected = plan.Sign * Read(plan.SourceOf(cell, grid), plan.Reflected);
        return plan.Values is null ? reflected : reflected + Term(cell, plan);
    }

    private double Term(Index3 cell, FacePlan plan)
    {
        var (point, time) = (plan.CrossingOf(cell, model.Grid), plans.CrossingTime(steps));
        double[] equilibrium = [.. plan.Values!.Select((value, h) => value?.At(point, time) ?? Read(cell, h))];
        if (plan.Face.Rule is not { } rule)
            return equilibrium[plan.Population] - plan.Sign * equilibrium[plan.Reflected];

        return rule(new Incoming
        {
            Population = plan.Population,
            Position = point,
            Time = time,
            Cell = Read(cell),
            Equilibrium = equilibrium,
        });
    }
}
