namespace MrLbm.Tests.Dense;

/// <summary>One of the paper's five scalar laws on [-3, 3], with the D1Q2 scheme at a lattice velocity of 1.</summary>
/// <param name="Flux">The law's.</param>
/// <param name="Solution">u at a place and a time. At time 0 it is the initial state.</param>
/// <param name="End">The final time.</param>
/// <param name="Regularity">The guess for the refinement.</param>
internal sealed record ScalarCase(
    Func<double, double> Flux, Func<double, double, double> Solution, double End, double Regularity)
{
    private const double Left = -3;
    private const double Right = 3;

    private MeshOptions Mesh => new(2, 9) { Epsilon = 1e-4, Regularity = Regularity };

    private int Cells => (int)((Right - Left) / Mesh.Dx);

    public double Dt => Mesh.Dx;

    /// <summary>The method at equilibrium, on the full tree.</summary>
    public DenseMethod Start(double rate)
    {
        var (right, left) = Equilibrium(Exact(0));
        return new(
            new Setup(Mesh, new Axis(Left, Right, Face.Outflow)),
            [[1, 0, 0], [-1, 0, 0]],
            f => (f[0], f[1]) = Collide(f[0], f[1], rate),
            [new([Cells, 1, 1], right), new([Cells, 1, 1], left)]);
    }

    /// <summary>u after some steps of the uniform scheme, each a stream and then a collision.</summary>
    public double[] Reference(double rate, int steps)
    {
        var (right, left) = Equilibrium(Exact(0));
        for (var step = 0; step < steps; step++)
        {
            Array.Copy(right, 0, right, 1, right.Length - 1);
            Array.Copy(left, 1, left, 0, left.Length - 1);
            for (var k = 0; k < right.Length; k++)
                (right[k], left[k]) = Collide(right[k], left[k], rate);
        }

        return [.. right.Zip(left, (a, b) => a + b)];
    }

    /// <summary>u at the centres of the finest cells.</summary>
    public double[] Exact(double time)
    {
        var dx = Mesh.Dx;
        return [.. Enumerable.Range(0, Cells).Select(k => Solution(Left + (k + 0.5) * dx, time))];
    }

    private (double[] Right, double[] Left) Equilibrium(double[] values) =>
        ([.. values.Select(u => (u + Flux(u)) / 2)], [.. values.Select(u => (u - Flux(u)) / 2)]);

    private (double Right, double Left) Collide(double right, double left, double rate)
    {
        var u = right + left;
        var v = (1 - rate) * (right - left) + rate * Flux(u);
        return ((u + v) / 2, (u - v) / 2);
    }
}
