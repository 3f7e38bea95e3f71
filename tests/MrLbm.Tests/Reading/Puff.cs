using MrLbm.Schemes;

namespace MrLbm.Tests.Reading;

/// <summary>A small swirl in a fluid at rest, some steps after its start, on a mesh that a seed chooses.</summary>
internal static class Puff
{
    public static Simulation Start(int dimension, int seed, int threads = 1)
    {
        var random = new Random(seed);
        var maxLevel = dimension switch { 1 => 7, 2 => 4, _ => 3 };

        // Odd numbers of coarsest cells leave some without siblings. Every fourth mesh is uniform, and odd too.
        var isUniform = seed % 4 == 3;
        var mesh = new MeshOptions(0, isUniform ? 0 : maxLevel) { Epsilon = 1e-3, Stencil = 1 + seed % 3 };
        Axis?[] axes = [.. Enumerable.Range(0, 3).Select(axis => axis >= dimension ? null : new Axis(
            0, random.Next(4, 8) + (axis == 0 ? 4 : 0), random.Next(2) == 0 ? Face.Periodic : Face.Outflow))];
        var setup = new Setup(mesh, axes[0]!, axes[1], axes[2])
        {
            Obstacles = dimension > 1 && seed % 2 == 1 ? [new("ball", point => Distance(point, 1.5) - 0.6)] : [],
            Threads = threads,
        };

        Simulation flow = dimension switch
        {
            1 => Simulation.Start(new BurgersD1Q2 { Lambda = 2 }, setup, point => new(Bump(point))),
            2 => Simulation.Start(
                new NavierStokesD2Q9 { Lambda = 2, Nu = 0.05 }, setup, point => new(1, Bump(point), -Bump(point) / 2)),
            _ => Simulation.Start(new NavierStokesD3Q19 { Lambda = 2, Nu = 0.05 }, setup,
                point => new(1, Bump(point), -Bump(point) / 2, Bump(point) / 3)),
        };
        flow.Step(3);
        return flow;

        double Bump(Point point) => 0.1 * Math.Exp(-8 * Math.Pow(Distance(point, 0.7), 2))
            + 1e-4 * Math.Sin(point.X + 0.7 * point.Y - 1.3 * point.Z);

        double Distance(Point point, double centre) =>
            Math.Sqrt(Enumerable.Range(0, dimension).Sum(axis => Math.Pow(point[axis] - centre, 2)));
    }
}
