using MrLbm.Declaration;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;

namespace MrLbm.Geometry;

/// <summary>The finest cells whose centres lie in an obstacle, as runs along x. They hold one state of rest.</summary>
internal sealed class Solids
{
    private readonly Grid grid;

    /// <summary>The smallest box around all solid cells.</summary>
    private readonly CellBox hull = CellBox.Of(default);

    /// <summary>For each line of the hull, and one more, the number of runs before it.</summary>
    private readonly int[] lineStarts = [];

    public Solids(Grid grid, IReadOnlyList<Obstacle> obstacles, Team team, Communicator ranks)
    {
        this.grid = grid;
        Bodies = PlacedBody.Of(grid, obstacles);
        Runs = SolidSearch.Run(grid, Bodies, team, ranks);
        if (Runs.Sum(run => (long)run.Length) == grid.FinestCellCount)
        {
            throw new SetupException(new SetupProblem(
                $"obstacle.{obstacles[0].Name}", "no fluid is left. A shape must be positive outside the solid."));
        }

        if (IsEmpty)
            return;

        hull = Runs.Select(run => run.Cells).Aggregate((all, next) => all.Join(next));
        lineStarts = new int[(long)hull.Size.Y * hull.Size.Z + 1];
        foreach (var run in Runs)
            lineStarts[LineOf(run.First) + 1]++;
        for (var line = 1; line < lineStarts.Length; line++)
            lineStarts[line] += lineStarts[line - 1];
    }

    public PlacedBody[] Bodies { get; }

    /// <summary>Ordered by z, then y, then x.</summary>
    public SolidRun[] Runs { get; }

    public bool IsEmpty => Runs.Length == 0;

    public double[] RestMoments { get; private set; } = [];

    public double[] RestPopulations { get; private set; } = [];

    /// <summary>These differ from the <see cref="RestPopulations"/> by half a step of any source.</summary>
    public double[] RestEquilibrium { get; private set; } = [];

    public void SetRestState(double[] moments, BoundKernels kernels)
    {
        var row = new double[kernels.PopulationCount * Row.Length];
        kernels.Initialize(Row.Of(moments), row);
        (RestMoments, RestPopulations, RestEquilibrium) = (moments, Row.FirstCell(row), kernels.EquilibriumOf(moments));
    }

    public bool Contains(Index3 finest) => ObstacleAt(finest) >= 0;

    /// <summary>Whether the middle of a cell of any level is solid.</summary>
    public bool Contains(int level, Index3 cell) => !IsEmpty && Contains(grid.FinestAtCentre(level, cell));

    /// <summary>The first obstacle that holds a finest cell, or -1.</summary>
    public int ObstacleAt(Index3 finest) =>
        hull.Contains(finest) && RunsFrom(finest) is [var run, ..] && run.First.X <= finest.X ? run.Obstacle : -1;

    /// <summary>False if none of some cells of a level has a solid in it. It costs a few comparisons.</summary>
    public bool MayReach(int level, CellBox cells) => !hull.Coarsened(grid.MaxLevel - level).Intersect(cells).IsEmpty;

    /// <summary><see cref="Contains(int, Index3)"/> for a row of cells, one bit per lane.</summary>
    public int LanesOf(int level, Index3 first)
    {
        if (!MayReach(level, new(first, first.Lane(Row.Length - 1))))
            return 0;

        var (middle, gap) = (grid.FinestAtCentre(level, first), grid.MaxLevel - level);
        var lanes = 0;
        foreach (var run in RunsFrom(middle))
        {
            var firstLane = LanesBefore(run.First.X);
            if (firstLane == Row.Length)
                break;
            lanes |= (1 << LanesBefore(run.End)) - (1 << firstLane);
        }

        return lanes;

        int LanesBefore(int x) => Math.Clamp(((x - middle.X - 1) >> gap) + 1, 0, Row.Length);
    }

    /// <summary>The first x, from a finest cell's on, that is not solid. It may be the end of the line.</summary>
    public int NextFluid(Index3 finest)
    {
        var x = finest.X;
        foreach (var run in RunsFrom(finest))
        {
            if (run.First.X > x)
                break;
            x = run.End;
        }

        return x;
    }

    /// <summary>The fluid cells of a box, as runs along x.</summary>
    public IEnumerable<(Index3 First, int Length)> FluidRuns(CellBox finest)
    {
        foreach (var start in finest.LineStarts())
        {
            for (var x = NextFluid(start); x <= finest.Last.X;)
            {
                var nextSolid = RunsFrom(start with { X = x }) is [var run, ..] ? run.First.X : int.MaxValue;
                var end = Math.Min(nextSolid, finest.Last.X + 1);
                yield return (start with { X = x }, end - x);
                x = NextFluid(start with { X = end });
            }
        }
    }

    public bool IsAllFluid(CellBox finest)
    {
        var part = finest.Intersect(hull);
        for (var z = part.First.Z; !part.IsEmpty && z <= part.Last.Z; z++)
        {
            for (var y = part.First.Y; y <= part.Last.Y; y++)
            {
                if (RunsFrom(new(part.First.X, y, z)) is [var run, ..] && run.First.X <= part.Last.X)
                    return false;
            }
        }

        return true;
    }

    public bool IsAllSolid(CellBox finest)
    {
        for (var z = finest.First.Z; z <= finest.Last.Z; z++)
        {
            for (var y = finest.First.Y; y <= finest.Last.Y; y++)
            {
                if (NextFluid(new(finest.First.X, y, z)) <= finest.Last.X)
                    return false;
            }
        }

        return true;
    }

    /// <summary>The runs of a finest cell's line, from the one that holds or follows the cell.</summary>
    private ReadOnlySpan<SolidRun> RunsFrom(Index3 finest)
    {
        if (!hull.Contains(finest with { X = hull.First.X }))
            return [];

        var line = LineOf(finest);
        var (low, end) = (lineStarts[line], lineStarts[line + 1]);
        for (var high = end; low < high;)
        {
            var middle = low + (high - low) / 2;
            if (Runs[middle].End <= finest.X)
                low = middle + 1;
            else
                high = middle;
        }

        return Runs.AsSpan(low, end - low);
    }

    private int LineOf(Index3 finest) => finest.Y - hull.First.Y + (finest.Z - hull.First.Z) * hull.Size.Y;
}

/// <summary>Consecutive solid cells along x, of one obstacle.</summary>
internal readonly record struct SolidRun(Index3 First, int Length, int Obstacle)
{
    /// <summary>The x just beyond the last cell.</summary>
    public int End => First.X + Length;

    public CellBox Cells => new(First, First.Lane(Length - 1));
}
