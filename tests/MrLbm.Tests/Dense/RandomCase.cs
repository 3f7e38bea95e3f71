using CsCheck;

namespace MrLbm.Tests.Dense;

/// <summary>A random domain, mesh, set of velocities and initial state, all from one seed.</summary>
internal sealed class RandomCase
{
    private readonly (double[] Centre, double Radius, double Height, double Wave)[] blobs;

    /// <param name="seed">Chooses everything.</param>
    /// <param name="cells">About the most finest cells.</param>
    public RandomCase(int seed, int cells = 6000)
    {
        var random = new Random(seed);
        Dimension = random.Next(1, 4);
        var (minLevel, reach) = (random.Next(3), Pick(1, 1, 1, 2, 3, 3, 5, 8));
        int[] coarsest = [.. Enumerable.Range(0, 3).Select(axis => axis < Dimension ? Pick(1, 1, 2, 3, 5, 9) : 1)];
        var deepest = (int)(Math.Log2((double)cells / coarsest.Aggregate((a, b) => a * b)) / Dimension);
        var gap = Math.Max(1, Pick(deepest, deepest, deepest, random.Next(deepest + 1)));
        Size = [.. coarsest.Select((count, axis) => axis < Dimension ? count << gap : 1)];
        Velocities = [.. Enumerable.Range(0, random.Next(2, 5)).Select(_ => Enumerable.Range(0, 3)
            .Select(axis => axis < Dimension && random.Next(4) > 0 ? random.Next(-reach, reach + 1) : 0).ToArray())];

        var mesh = new MeshOptions(minLevel, minLevel + gap)
        {
            Unit = 1 << minLevel,
            Epsilon = Math.Pow(10, -1 - 2.5 * random.NextDouble()),
            Regularity = Pick(0, 0, 1, 2.5, double.PositiveInfinity),
            Stencil = Pick(1, 1, 2, 3),
            Collision = Pick(Collision.Leaves, Collision.Leaves, Collision.Reconstructed),
        };
        Axis?[] axes = [.. coarsest.Select((count, axis) =>
            axis < Dimension ? new Axis(0, count, Pick(Face.Periodic, Face.Outflow)) : null)];
        Setup = new Setup(mesh, axes[0]!, axes[1], axes[2]) { Threads = 1 };
        blobs = [.. Velocities.Select(_ => (
            coarsest.Select((count, axis) => axis < Dimension ? count * random.NextDouble() : 0).ToArray(),
            0.05 + 0.25 * random.NextDouble(), random.NextDouble(), 0.02 * random.NextDouble()))];

        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
    }

    public int Dimension { get; }

    /// <summary>The finest cells along each axis.</summary>
    public int[] Size { get; }

    public int[][] Velocities { get; set; }

    public Setup Setup { get; set; }

    /// <summary>A case with rules at most faces, and with the mirror images of two of its velocities.</summary>
    public static RandomCase WithFaces(int seed, int cells)
    {
        var (problem, random) = (new RandomCase(seed, cells), new Random(seed + 1));
        var reach = problem.Size[..problem.Dimension].Min();
        problem.Velocities = [.. problem.Velocities.Take(2)
            .SelectMany(w => Enumerable.Range(0, 8).Select(flips =>
                w.Select((component, a) => Math.Clamp(component, -reach, reach) * (1 - 2 * (flips >> a & 1)))
                    .ToArray()))
            .DistinctBy(w => (w[0], w[1], w[2]))];

        Face[] faces = [Face.Wall, Face.Wall, Face.Slip, Face.Outflow, DenseFaces.Fixed(problem.Velocities.Length)];
        var setup = problem.Setup;
        problem.Setup = setup with { X = Ruled(setup.X)!, Y = Ruled(setup.Y), Z = Ruled(setup.Z) };
        return problem;

        Axis? Ruled(Axis? axis) => axis is null || (axis.MinFace == Face.Periodic && random.Next(2) == 0)
            ? axis
            : new(0, axis.Max, faces[random.Next(faces.Length)], faces[random.Next(faces.Length)]);
    }

    /// <summary>Checks a property on the same seeds at every run. A failure names its seed.</summary>
    public static void Check(int count, Action<int> property)
    {
        var random = new PCG(1, 2026);
        for (var i = 0; i < count; i++)
        {
            var seed = Gen.Int[0, int.MaxValue].Generate(random, null, out _);
            Gen.Const(seed).Sample(property, iter: 1, threads: 1);
        }
    }

    public Simulation Start<TOwner>() => new(FreeScheme<TOwner>.Create(Dimension, Velocities), Setup, Sample);

    public DenseMethod StartDense()
    {
        double Centre(int[] cell, int axis) => axis < Dimension ? (cell[axis] + 0.5) * Setup.Mesh.Dx : 0;
        Field[] populations = [.. Velocities.Select((_, h) =>
            Field.Of(Size, cell => Initial(h, new(Centre(cell, 0), Centre(cell, 1), Centre(cell, 2)))))];
        return new(Setup, Velocities, f => FreeScheme<RandomCase>.Collide(f), populations);
    }

    private void Sample(Points points, Span<double> values)
    {
        for (var h = 0; h < Velocities.Length; h++)
        {
            for (var i = 0; i < points.Count; i++)
                values[h * points.Count + i] = Initial(h, points[i]);
        }
    }

    /// <summary>A jump across a ball, on a gentle wave.</summary>
    private double Initial(int population, Point point)
    {
        var (centre, radius, height, wave) = blobs[population % blobs.Length];
        var distance = Math.Sqrt(
            Math.Pow(point.X - centre[0], 2) + Math.Pow(point.Y - centre[1], 2) + Math.Pow(point.Z - centre[2], 2));
        return 0.3 + (distance < radius ? height : 0) + wave * Math.Sin(point.X + 0.7 * point.Y - 1.3 * point.Z);
    }
}
