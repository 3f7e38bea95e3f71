using MrLbm.Geometry;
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

        var (cells, linkStarts) = FindCrossings(faces);
        Links = new SurfaceLink[linkStarts[^1]];
        var nearby = model.PerWorker(() => new List<Obstacle>());
        model.Team.For(cells.Count, grain: 16, job: (item, worker) =>
        {
            ListObstaclesNear(cells[item], nearby[worker]);
            var link = linkStarts[item];
            for (var population = 0; population < model.PopulationCount; population++)
            {
                var site = new Site(cells[item], population);
                if (IsLink(site, faces, out var slip))
                    Links[link++] = slip is null ? BounceAt(site, nearby[worker]) : BlockedSlipAt(site, slip);
            }
        });
    }

    /// <summary>They overrule the faces. Forces are summed in their order.</summary>
    public SurfaceLink[] Links { get; }

    /// <summary>The finest cells that the links read or cross.</summary>
    public HashSet<Index3> Cells { get; } = [];

    /// <summary>The first fluid cell, if there is a solid.</summary>
    public Index3? AnyFluidCell => model.Solids.IsEmpty ? null : (model.Grid.Finest with { X = 1 }).All()
        .Select(line => line with { X = model.Solids.NextFluid(line) })
        .First(model.Grid.Finest.Contains);

    /// <summary>Lists the fluid cells near a solid and the links before each, and fills <see cref="Cells"/>.</summary>
    private (List<Index3> Cells, List<int> LinkStarts) FindCrossings(FacePlans faces)
    {
        var (cells, linkStarts, count) = (FluidCellsNearSolids(), new List<int> { 0 }, 0);
        foreach (var cell in cells)
        {
            for (var population = 0; population < model.PopulationCount; population++)
            {
                if (!IsLink(new(cell, population), faces, out var slip))
                    continue;
                var velocity = model.Velocities[population];
                Cells.Add(cell);
                Cells.Add(slip?.SourceOf(cell, model.Grid) ?? Fold(cell - velocity));
                Cells.Add(slip is null ? Fold(cell + velocity) : SourceOfBlocked(cell, slip));
                count++;
            }

            linkStarts.Add(count);
        }

        return (cells, linkStarts);
    }

    /// <summary>Walks along each run at each offset within the scheme's reach, and leaps over solids.</summary>
    private List<Index3> FluidCellsNearSolids()
    {
        var reach = model.Grid.OnAxes(model.Velocities.Reach);
        Index3[] offsets = [.. Index3.Range(-reach, reach)];
        var (cells, seen) = (new List<Index3>(), new HashSet<Index3>());
        foreach (var run in model.Solids.Runs)
        {
            foreach (var offset in offsets)
            {
                for (var place = run.First + offset; place.X < run.End + offset.X;)
                {
                    var cell = Fold(place);
                    var solidCells = model.Solids.NextFluid(cell) - cell.X;
                    if (solidCells == 0 && seen.Add(cell))
                        cells.Add(cell);

                    // Beyond a face, x may run backwards.
                    place = place.Lane(cell.X == place.X ? Math.Max(1, solidCells) : 1);
                }
            }
        }

        return cells;
    }

    /// <summary>Whether the stream takes a population from a solid, and no face but a slip face rules it.</summary>
    private bool IsLink(Site site, FacePlans faces, out FacePlan? slip)
    {
        var isFromSolid = model.Solids.Contains(Fold(site.Cell - model.Velocities[site.Population]));
        slip = isFromSolid ? faces.For(site.Population, site.Cell) : null;
        return isFromSolid && slip is null or { Face.Kind: FaceKind.Slip };
    }

    private SurfaceLink BounceAt(Site target, List<Obstacle> nearby)
    {
        var (cell, population) = target;
        var (grid, velocity, sign) = (model.Grid, model.Velocities[population], signs[population]);
        var behind = Fold(cell + velocity);
        var obstacle = model.Solids.ObstacleAt(Fold(cell - velocity));
        var fraction = DistanceToSurface(cell, -velocity, nearby);

        // In a gap of one cell there is nothing behind to interpolate with, so the surface is taken half-way.
        if (fraction < 0.5 && (grid.IsBeyond(grid.MaxLevel, cell + velocity) || model.Solids.Contains(behind)))
            fraction = 0.5;

        var outgoing = new Site(cell, opposites[population]);
        return fraction < 0.5
            ? new(obstacle, target, outgoing, sign * 2 * fraction,
                outgoing with { Cell = behind }, sign * (1 - 2 * fraction))
            : new(obstacle, target, outgoing, sign / (2 * fraction), target, 1 - 1 / (2 * fraction));
    }

    /// <summary>Where a slip face would reflect a population out of a solid, it bounces back like a wall.</summary>
    private SurfaceLink BlockedSlipAt(Site target, FacePlan plan)
    {
        var outgoing = new Site(SourceOfBlocked(target.Cell, plan), opposites[target.Population]);
        return new(-1, target, outgoing, signs[target.Population], target, 0);
    }

    private Index3 SourceOfBlocked(Index3 cell, FacePlan plan)
    {
        var mirrored = plan.SourceOf(cell, model.Grid);
        return Index3.Of(axis => plan.Crosses(axis) ? mirrored[axis] : cell[axis]);
    }

    /// <summary>Leaves out the obstacles whose bounds keep them off all paths from a cell, unless these wrap.</summary>
    private void ListObstaclesNear(Index3 cell, List<Obstacle> nearby)
    {
        var (grid, obstacles) = (model.Grid, model.Setup.Obstacles);
        var around = new CellBox(cell, cell).Grown(grid.OnAxes(model.Velocities.Reach));
        var asksBounds = obstacles.Count > 1 && around.Intersect(CellBox.Of(grid.Finest)) == around;
        nearby.Clear();
        foreach (var obstacle in obstacles)
        {
            if (!asksBounds || obstacle.Bounds?.Invoke(around.Centres(grid)) is not { Min: >= 0, Max: >= 0 })
                nearby.Add(obstacle);
        }
    }

    /// <summary>The share of a path from a fluid cell's centre that lies in the fluid, by bisection.</summary>
    private double DistanceToSurface(Index3 cell, Index3 path, List<Obstacle> nearby)
    {
        var (fluid, solid) = (0.0, 1.0);
        for (var halving = 0; halving < 44; halving++)
        {
            var middle = (fluid + solid) / 2;
            if (IsInside(model.Grid.PointOnPath(cell, path, middle), nearby))
                solid = middle;
            else
                fluid = middle;
        }

        return (fluid + solid) / 2;
    }

    private static bool IsInside(Point point, List<Obstacle> obstacles)
    {
        foreach (var obstacle in obstacles)
        {
            if (obstacle.Shape(point) < 0)
                return true;
        }

        return false;
    }

    private Index3 Fold(Index3 cell) =>
        model.Grid.Finest.Contains(cell) ? cell : model.Grid.Fold(model.Grid.MaxLevel, cell);
}
