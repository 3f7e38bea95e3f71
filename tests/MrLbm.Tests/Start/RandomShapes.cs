using MrLbm.Tests.Dense;

namespace MrLbm.Tests.Start;

/// <summary>Boxes and obstacles in the domain of a random case, from one finest cell to half of it.</summary>
internal sealed class RandomShapes(RandomCase problem, int seed)
{
    private readonly Random random = new(seed);

    /// <summary>Its faces lie between cells, and often between tiles or on a face of the domain.</summary>
    public BoundingBox NextBox()
    {
        var (min, max, dx) = (new Point(0), new Point(0), problem.Setup.Mesh.Dx);
        var isOneCell = random.Next(3) == 0;
        for (var axis = 0; axis < problem.Dimension; axis++)
        {
            var (size, step) = (problem.Size[axis], 1 << random.Next(5));
            var first = random.Next(6) switch { 0 => 0, 1 => size - 1, _ => random.Next(size) / step * step };
            var length = isOneCell ? 1 : Math.Max(1, random.Next(size / 2 + 1) / step * step);
            (min, max) = (min.With(axis, first * dx), max.With(axis, (first + length) * dx));
        }

        return new(min, max);
    }

    /// <summary>Blocks with round corners. Each has a cell of its own, and some fluid is left.</summary>
    public List<Obstacle> NextObstacles()
    {
        var grid = new Mesh.Grid(problem.Setup);
        var fluid = grid.Finest.All().Select(grid.CentreOf).ToList();
        var obstacles = new List<Obstacle>();
        for (var tries = random.Next(1, 5); tries > 0; tries--)
        {
            var (core, radius) = (NextBox(), (0.1 + 1.5 * random.NextDouble()) * grid.Dx);
            var obstacle = new Obstacle($"block-{tries}", point => Distance(new(point, point), core).Min - radius)
            {
                Bounds = box => new(Distance(box, core).Min - radius, Distance(box, core).Max - radius),
            };
            var left = fluid.FindAll(point => obstacle.Shape(point) >= 0);
            if (left.Count == 0 || left.Count == fluid.Count)
                continue;
            obstacles.Add(obstacle);
            fluid = left;
        }

        return obstacles;
    }

    /// <summary>From the nearest and the farthest point of a box to another box.</summary>
    public static Interval Distance(BoundingBox from, BoundingBox to)
    {
        var (near, far) = (0.0, 0.0);
        for (var axis = 0; axis < 3; axis++)
        {
            var least = Math.Max(0, Math.Max(to.Min[axis] - from.Max[axis], from.Min[axis] - to.Max[axis]));
            var most = Math.Max(0, Math.Max(to.Min[axis] - from.Min[axis], from.Max[axis] - to.Max[axis]));
            (near, far) = (near + least * least, far + most * most);
        }

        return new(Math.Sqrt(near), Math.Sqrt(far));
    }

    /// <summary>Gives a case a set of velocities that an obstacle can reflect.</summary>
    public static void MakeSymmetric(RandomCase problem) => problem.Velocities =
    [
        .. problem.Velocities.SelectMany(w => new[] { w, [-w[0], -w[1], -w[2]] }).DistinctBy(w => (w[0], w[1], w[2])),
    ];
}
