using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Boundaries;

/// <summary>One population of one finest cell.</summary>
internal readonly record struct Site(Index3 Cell, int Population);

/// <summary>A population that a solid sends back: a weighted sum of the one that went out, and one other.</summary>
/// <param name="Obstacle">The obstacle that feels it, or -1 if it is a slip face's.</param>
/// <param name="Target">What it sets, after the stream.</param>
/// <param name="Outgoing">The population that went out, before the stream.</param>
/// <param name="OutgoingWeight">Its weight.</param>
/// <param name="Other">The same one in the cell behind, or else the target before the stream.</param>
/// <param name="OtherWeight">Its weight.</param>
internal readonly record struct SurfaceLink(
    int Obstacle, Site Target, Site Outgoing, double OutgoingWeight, Site Other, double OtherWeight);

/// <summary>The links between the fluid and the solids.</summary>
internal sealed class Surface
{
    private readonly Model model;
    private readonly int[] opposites;
    private readonly int[] signs;

    public Surface(Model model, FacePlans faces)
    {
        this.model = model;
        var populations = Enumerable.Range(0, model.PopulationCount);
        opposites = [.. populations.Select(model.Velocities.Opposite)];
        signs = [.. populations.Select(h => model.Velocities.Sign(h, 0b111))];

        var links = new List<SurfaceLink>();
        foreach (var site in Crossings())
        {
            if (faces.For(site.Population, site.Cell) is not { } plan)
                links.Add(BounceAt(site));
            else if (plan.Face.Kind == FaceKind.Slip)
                links.Add(BlockedSlipAt(site, plan));
        }

        Links = [.. links];
    }

    /// <summary>They overrule the faces.</summary>
    public SurfaceLink[] Links { get; }

    /// <summary>The finest cells that the links read or cross.</summary>
    public HashSet<Index3> Cells { get; } = [];

    /// <summary>The first fluid cell, if there is a solid.</summary>
    public Index3? AnyFluidCell =>
        model.Solids.IsEmpty ? null : model.Grid.Finest.All().First(cell => !model.Solids.Contains(cell));

    /// <summary>The populations of fluid cells that the stream, wrapping or mirroring, takes from a solid.</summary>
    private IEnumerable<Site> Crossings()
    {
        var grid = model.Grid;
        var near = Index3.Range(-grid.OnAxes(model.Velocities.Reach), grid.OnAxes(model.Velocities.Reach)).ToList();
        var candidates = model.Solids.Runs
            .SelectMany(run => near.SelectMany(offset =>
                Enumerable.Range(0, run.Length).Select(x => run.First.Lane(x) + offset)))
            .Select(cell => grid.Fold(grid.MaxLevel, cell))
            .Where(cell => !model.Solids.Contains(cell))
            .Distinct();
        return from cell in candidates
               from population in Enumerable.Range(0, model.PopulationCount)
               where model.Solids.Contains(grid.Fold(grid.MaxLevel, cell - model.Velocities[population]))
               select new Site(cell, population);
    }

    private SurfaceLink BounceAt(Site target)
    {
        var (cell, population) = target;
        var (grid, velocity, sign) = (model.Grid, model.Velocities[population], signs[population]);
        var (solid, behind) = (grid.Fold(grid.MaxLevel, cell - velocity), grid.Fold(grid.MaxLevel, cell + velocity));
        var obstacle = model.Solids.ObstacleAt(solid);
        var fraction = DistanceToSurface(cell, -velocity);

        // In a gap of one cell there is nothing behind to interpolate with, so the surface is taken half-way.
        if (fraction < 0.5 && (grid.IsBeyond(grid.MaxLevel, cell + velocity) || model.Solids.Contains(behind)))
            fraction = 0.5;

        Cells.UnionWith([cell, solid, behind]);
        var outgoing = new Site(cell, opposites[population]);
        return fraction < 0.5
            ? new(obstacle, target, outgoing, sign * 2 * fraction,
                outgoing with { Cell = behind }, sign * (1 - 2 * fraction))
            : new(obstacle, target, outgoing, sign / (2 * fraction), target, 1 - 1 / (2 * fraction));
    }

    /// <summary>Where a slip face would reflect a population out of a solid, it bounces back like a wall.</summary>
    private SurfaceLink BlockedSlipAt(Site target, FacePlan plan)
    {
        var mirrored = plan.SourceOf(target.Cell, model.Grid);
        var source = Index3.Of(axis => plan.Crosses(axis) ? mirrored[axis] : target.Cell[axis]);
        Cells.UnionWith([target.Cell, mirrored, source]);
        return new(-1, target, new(source, opposites[target.Population]), signs[target.Population], target, 0);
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
}
