using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;
using static System.FormattableString;

namespace MrLbm.Geometry;

/// <summary>
/// Finds the solid cells of some lines along x. A box is halved until the obstacles' bounds show it to be fluid or
/// solid, so the shapes are evaluated near their surfaces only.
/// </summary>
internal sealed class SolidSearch
{
    /// <summary>The lines along y and along z that one job searches.</summary>
    private const int PatchWidth = 16;

    /// <summary>To halve a box of so few cells would cost more than it saves.</summary>
    private const int FewCells = 32;

    private readonly Grid grid;
    private readonly PlacedBody[] obstacles;
    private readonly List<SolidRun>[] lines;

    /// <summary>For each box from the patch down to the present one, the obstacles that may reach into it.</summary>
    private readonly List<int> candidates = [];

    private SolidSearch(Grid grid, PlacedBody[] obstacles)
    {
        (this.grid, this.obstacles) = (grid, obstacles);
        lines = [.. Enumerable.Range(0, PatchWidth * PatchWidth).Select(_ => new List<SolidRun>())];
    }

    /// <summary>All runs, ordered by z, then y, then x. A cell belongs to the first obstacle that holds it.</summary>
    /// <remarks>Each rank searches a part, and gets all.</remarks>
    /// <exception cref="SetupException">A shape is NaN, or outside its bounds.</exception>
    public static SolidRun[] Run(Grid grid, PlacedBody[] obstacles, Team team, Communicator ranks)
    {
        if (obstacles.Length == 0)
            return [];

        var extent = new Index3(grid.Finest.X, PatchWidth, PatchWidth);
        var patches = (grid.Finest - new Index3(1, 1, 1)) / extent + new Index3(1, 1, 1);
        var searches = new SolidSearch?[team.Size];
        var first = patches.Volume * ranks.Rank / ranks.Count;
        var found = new SolidRun[patches.Volume * (ranks.Rank + 1) / ranks.Count - first][];
        team.For(found.Length, (item, worker) =>
        {
            var patch = CellBox.OfTile(patches.Unflatten(first + item), extent).Intersect(CellBox.Of(grid.Finest));
            found[item] = (searches[worker] ??= new(grid, obstacles)).Search(patch);
        });

        var runs = ranks.Join([.. found.SelectMany(patch => patch)]);
        Array.Sort(Array.ConvertAll(runs, run => grid.Finest.Flatten(run.First)), runs);
        return runs;
    }

    private SolidRun[] Search(CellBox patch)
    {
        candidates.Clear();
        candidates.AddRange(Enumerable.Range(0, obstacles.Length));
        Subdivide(patch, 0);

        var runs = new List<SolidRun>();
        foreach (var line in lines)
        {
            runs.AddRange(line);
            line.Clear();
        }

        return [.. runs];
    }

    /// <summary>The lower half goes first, so each line gets its cells in order.</summary>
    /// <param name="box">Some cells of the patch.</param>
    /// <param name="inherited">Where the candidates of the box around it begin. They go on to the list's end.</param>
    private void Subdivide(CellBox box, int inherited)
    {
        var own = candidates.Count;
        var isInsideLast = false;
        for (var i = inherited; i < own && !isInsideLast; i++)
        {
            var bounds = BoundsOf(obstacles[candidates[i]], box);
            if (bounds.Min >= 0)
                continue;
            candidates.Add(candidates[i]);
            isInsideLast = bounds.Max < 0;
        }

        var count = candidates.Count - own;
        if (count == 0)
            return;

        if (count == 1 && isInsideLast)
        {
            AddAll(box, obstacles[candidates[own]].Obstacle);
        }
        else if (box.Size.Volume <= FewCells)
        {
            Scan(box, own);
        }
        else
        {
            var (low, high) = box.Halves();
            Subdivide(low, own);
            Subdivide(high, own);
        }

        candidates.RemoveRange(own, count);
    }

    /// <summary>Bounds that decide a box are tried on its middle cell, which catches the grossest mistakes.</summary>
    private Interval BoundsOf(PlacedBody obstacle, CellBox box)
    {
        var bounds = obstacle.BoundsIn(box.Centres(grid));
        if (double.IsNaN(bounds.Min) || (bounds.Min < 0 && bounds.Max >= 0))
            return bounds;

        var point = grid.CentreOf(box.First + (box.Size >> 1));
        var value = ShapeAt(obstacle, point);
        if (value < 0 ? bounds.Min >= 0 : bounds.Max < 0)
        {
            var where = obstacle.Own(point).Describe(grid.Dimension);
            throw Fault(obstacle, Invariant($"its shape is {value:G6} at {where}, ") +
                Invariant($"and its bounds around there are [{bounds.Min:G6}, {bounds.Max:G6}]. ") +
                "They must hold every value in the box.");
        }

        return bounds;
    }

    private void AddAll(CellBox box, int obstacle)
    {
        for (var z = box.First.Z; z <= box.Last.Z; z++)
        {
            for (var y = box.First.Y; y <= box.Last.Y; y++)
                Add(new(new(box.First.X, y, z), box.Size.X, obstacle));
        }
    }

    private void Scan(CellBox box, int firstCandidate)
    {
        for (var z = box.First.Z; z <= box.Last.Z; z++)
        {
            for (var y = box.First.Y; y <= box.Last.Y; y++)
            {
                for (var cell = new Index3(box.First.X, y, z); cell.X <= box.Last.X; cell = cell.Lane(1))
                {
                    if (Holding(grid.CentreOf(cell), firstCandidate) is >= 0 and var obstacle)
                        Add(new(cell, 1, obstacle));
                }
            }
        }
    }

    private int Holding(Point point, int firstCandidate)
    {
        for (var i = firstCandidate; i < candidates.Count; i++)
        {
            if (ShapeAt(obstacles[candidates[i]], point) < 0)
                return obstacles[candidates[i]].Obstacle;
        }

        return -1;
    }

    private double ShapeAt(PlacedBody obstacle, Point point)
    {
        var value = obstacle.ShapeAt(point);
        return !double.IsNaN(value) ? value : throw Fault(obstacle,
            $"its shape is NaN at {obstacle.Own(point).Describe(grid.Dimension)}. " +
            "It must have a value all over the domain, and one period beyond if it is periodic.");
    }

    private void Add(SolidRun run)
    {
        var line = lines[run.First.Y % PatchWidth + run.First.Z % PatchWidth * PatchWidth];
        if (line is [.., var last] && last.Obstacle == run.Obstacle && last.End == run.First.X)
            line[^1] = last with { Length = last.Length + run.Length };
        else
            line.Add(run);
    }

    private static SetupException Fault(PlacedBody obstacle, string message) =>
        new(new SetupProblem($"obstacle.{obstacle.Name}", message));
}
