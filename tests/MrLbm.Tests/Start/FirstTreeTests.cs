using MrLbm.Kernels;
using MrLbm.Schemes;
using MrLbm.Tests.Dense;

namespace MrLbm.Tests.Start;

public sealed class FirstTreeTests
{
    private static readonly Axis Side = new(0, 1, Face.Outflow);

    [Fact]
    public void SkippingWhatIsConstantChangesNoBit() => RandomCase.Check(120, seed =>
    {
        var (problem, random) = (new RandomCase(seed, cells: 70_000), new Random(~seed));
        problem.Velocities = [.. problem.Velocities.Select(w => Array.ConvertAll(w, c => Math.Clamp(c, -2, 2)))];
        RandomShapes.MakeSymmetric(problem);
        var shapes = new RandomShapes(problem, seed);
        var setup = problem.Setup with
        {
            Obstacles = random.Next(3) == 0 ? shapes.NextObstacles() : [],
            Mesh = random.Next(20) == 0 ? problem.Setup.Mesh with { Epsilon = 0 } : problem.Setup.Mesh,
        };

        // Some jumps are below the threshold, so that coarse leaves average them.
        var patches = Enumerable.Range(0, random.Next(4))
            .Select(_ => (Box: shapes.NextBox(), Height: Math.Pow(10, -4 * random.NextDouble()))).ToList();
        var scheme = FreeScheme<FirstTreeTests>.Create(problem.Dimension, problem.Velocities);

        using var full = new Simulation(scheme, setup, State);
        using var sparse = new Simulation(scheme, setup with { Threads = 1 + seed % 2 }, State, box =>
            patches.TrueForAll(patch => RandomShapes.Distance(box, patch.Box) is { Min: > 0 } or { Max: 0 }));

        Assert.True(LeavesOf(full).SequenceEqual(LeavesOf(sparse)));

        void State(Points points, Span<double> values)
        {
            for (var i = 0; i < points.Count; i++)
            {
                var (place, value) = (new BoundingBox(points[i], points[i]), 0.3);
                foreach (var (box, height) in patches)
                    value += RandomShapes.Distance(place, box).Max == 0 ? height : 0;
                for (var h = 0; h < problem.Velocities.Length; h++)
                    values[h * points.Count + i] = value * (1 + 0.1 * h);
            }
        }
    });

    [Fact]
    public void OneCellAmongBillionsIsFoundWithFewSamples()
    {
        var mesh = new MeshOptions(1, 11);
        var (spike, grain) = (CentreOf(1234, 77, 2001), CentreOf(300, 1500, 9));
        var calls = 0;
        var obstacle = new Obstacle("grain", point => DistanceTo(grain, new(point, point)).Min - mesh.Dx / 2)
        {
            Bounds = box => new(DistanceTo(grain, box).Min - mesh.Dx / 2, DistanceTo(grain, box).Max),
        };
        var setup = new Setup(mesh, Side, Side, Side) { Obstacles = [obstacle], Threads = 1 };

        using var simulation = Simulation.Start(
            new AdvectionD3Q6(), setup, point => new(point == spike ? 1 : 0), box => DistanceTo(spike, box).Min > 0);

        Assert.Equal(Math.Pow(mesh.Dx, 3), simulation.Totals()[0], 1e-24);
        var solid = Assert.Single(simulation.ReadLeaves().Cells.ToArray(), leaf => leaf.IsSolid);
        Assert.Equal((11, 300, 1500, 9), (solid.Level, solid.X, solid.Y, solid.Z));
        Assert.InRange(calls, 1, simulation.FinestCellCount / 10_000);

        Point CentreOf(int x, int y, int z) => new((x + 0.5) * mesh.Dx, (y + 0.5) * mesh.Dx, (z + 0.5) * mesh.Dx);

        Interval DistanceTo(Point point, BoundingBox box)
        {
            calls++;
            return RandomShapes.Distance(box, new(point, point));
        }
    }

    [Fact]
    public void AConstantThatIsNotFiniteIsStillAMistake()
    {
        var exception = Assert.Throws<SetupException>(() => Simulation.Start(
            new AdvectionD2Q4(), new(new(2, 8), Side, Side), point => new(point.X < 0.5 ? 1 : double.NaN),
            box => box.Max.X < 0.5 || box.Min.X >= 0.5));

        Assert.Equal("initial.u", Assert.Single(exception.Problems).Key);
    }

    [Fact]
    public void BoundsThatASampleContradictsAreMistakes()
    {
        var setup = new Setup(new(2, 6), Side, Side);
        var inverted = new Obstacle("floor", point => point.Y - 0.25)
        {
            Bounds = box => new(0.25 - box.Max.Y, 0.25 - box.Min.Y),
        };

        var state = Assert.Throws<SetupException>(() =>
            Simulation.Start(new AdvectionD2Q4(), setup, point => new(point.X), _ => true));
        var shape = Assert.Throws<SetupException>(() =>
            Simulation.Start(new AdvectionD2Q4(), setup with { Obstacles = [inverted] }, _ => new(1)));

        Assert.Contains("isConstant", state.Message);
        Assert.Contains("obstacle.floor: its shape is -", shape.Message);
    }

    /// <summary>The leaves and all their populations.</summary>
    private static List<(int Level, Index3 Cell, double Value)> LeavesOf(Simulation simulation)
    {
        var values = new List<(int, Index3, double)>();
        simulation.Lattice.VisitLeaves((level, first, lanes, row) =>
        {
            for (var i = 0; i < row.Length; i++)
            {
                if ((lanes >> i % Row.Length & 1) != 0)
                    values.Add((level, first.Lane(i % Row.Length), row[i]));
            }
        });
        return values;
    }
}
