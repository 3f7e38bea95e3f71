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
        obstacles = new ObstacleRules(model, plans).LinksIn(model.Boxes);
    }

    /// <summary>Each population on all cells, x running fastest.</summary>
    public double[][] Populations { get; private set; }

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
        foreach (var (site, place) in obstacles.Sources())
            obstacles.Values[place] = Read(site.Cell, site.Population);
        obstacles.Bounce(plans.CrossingTime(steps));
        foreach (var (site, place) in obstacles.Targets())
            next[site.Population][cells.Flatten(site.Cell)] = obstacles.Incoming[place];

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
        var (h, opposite) = (plan.Population, model.Velocities.Opposite(plan.Population));
        var inwards = default(Index3).With(plan.Ruler.Axis, plan.Ruler.IsHigh ? -1 : 1);
        return plan.Term switch
        {
            TermKind.Reflecting => equilibrium[h] - plan.Sign * equilibrium[plan.Reflected],
            TermKind.Shifting => equilibrium[h] + equilibrium[opposite] - Read(cell, h) - Read(cell, opposite),

            // Each population is a wave of its own here, and this one enters.
            TermKind.Radiating => equilibrium[h],
            _ => plan.Rule!(new Incoming
            {
                Population = h,
                Opposite = opposite,
                Normal = Point.Of(inwards),
                Position = point,
                Time = time,
                Cell = Read(cell),
                Inner = Read(Next(cell)),
                SecondInner = Read(Next(Next(cell))),
                Equilibrium = equilibrium,
            }),
        };

        Index3 Next(Index3 from) =>
            cells.Contains(from + inwards) && !model.Solids.Contains(from + inwards) ? from + inwards : from;
    }
}
