using MrLbm.Declaration;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;

namespace MrLbm.Geometry;

/// <summary>The finest cells whose centres lie in an obstacle, as runs along x. They hold one state of rest.</summary>
internal sealed class Solids
{
    private readonly Grid grid;
    private readonly Dictionary<(int Y, int Z), SolidRun[]> lines;

    public Solids(Grid grid, IReadOnlyList<Obstacle> obstacles, Team team)
    {
        this.grid = grid;
        var size = grid.Finest with { X = 1 };
        var found = new List<SolidRun>?[obstacles.Count == 0 ? 0 : size.Volume];
        team.For(found.Length, (line, _) => found[line] = Scan(size.Unflatten(line), obstacles));
        Runs = [.. found.SelectMany(runs => runs ?? [])];
        lines = Runs.GroupBy(run => (run.First.Y, run.First.Z)).ToDictionary(line => line.Key, line => line.ToArray());

        var problems = obstacles.Where((_, index) => !Array.Exists(Runs, run => run.Obstacle == index))
            .Select(obstacle => new SetupProblem($"obstacle.{obstacle.Name}",
                "it has no finest cell of its own. Its shape must be negative inside the solid and within the " +
                "domain; if it is that small, raise max_level.")).ToList();
        if (Runs.Sum(run => (long)run.Length) == grid.FinestCellCount)
            problems.Add(new(
                $"obstacle.{obstacles[0].Name}",
                "no fluid is left. A shape must be positive outside the solid."));
        if (problems.Count > 0)
            throw new SetupException(problems);
    }

    public SolidRun[] Runs { get; }

    public bool IsEmpty => Runs.Length == 0;

    public double[] RestMoments { get; private set; } = [];

    public double[] RestPopulations { get; private set; } = [];

    public void SetRestState(double[] moments, BoundKernels kernels)
    {
        var conserved = new double[moments.Length * Row.Length];
        var row = new double[kernels.PopulationCount * Row.Length];
        Row.Write(conserved, 0, moments);
        kernels.Initialize(conserved, row);
        (RestMoments, RestPopulations) = (moments, new double[kernels.PopulationCount]);
        Row.Read(row, 0, RestPopulations);
    }

    public bool Contains(Index3 finest) => ObstacleAt(finest) >= 0;

    /// <summary>Whether the middle of a cell of any level is solid.</summary>
    public bool Contains(int level, Index3 cell) => !IsEmpty && Contains(grid.FinestAtCentre(level, cell));

    /// <summary>The first obstacle that holds a finest cell, or -1.</summary>
    public int ObstacleAt(Index3 finest)
    {
        foreach (var run in lines.GetValueOrDefault((finest.Y, finest.Z), []))
        {
            if ((uint)(finest.X - run.First.X) < run.Length)
                return run.Obstacle;
        }

        return -1;
    }

    private List<SolidRun>? Scan(Index3 line, IReadOnlyList<Obstacle> obstacles)
    {
        List<SolidRun>? runs = null;
        for (var cell = line; cell.X < grid.Finest.X; cell = cell.Lane(1))
        {
            if (Holding(grid.CentreOf(cell), obstacles) is not (>= 0 and var obstacle))
                continue;
            if (runs is [.., var last] && last.Obstacle == obstacle && last.First.X + last.Length == cell.X)
                runs[^1] = last with { Length = last.Length + 1 };
            else
                (runs ??= []).Add(new(cell, 1, obstacle));
        }

        return runs;
    }

    private int Holding(Point point, IReadOnlyList<Obstacle> obstacles)
    {
        for (var index = 0; index < obstacles.Count; index++)
        {
            var value = obstacles[index].Shape(point);
            if (double.IsNaN(value))
            {
                throw new SetupException(new SetupProblem($"obstacle.{obstacles[index].Name}",
                    $"its shape is NaN at {point.Describe(grid.Dimension)}. " +
                    "It must have a value all over the domain."));
            }

            if (value < 0)
                return index;
        }

        return -1;
    }
}

/// <summary>Consecutive solid cells along x, of one obstacle.</summary>
internal readonly record struct SolidRun(Index3 First, int Length, int Obstacle);
