using System.Numerics;

namespace MrLbm.Cli;

/// <summary>A wave vector in radians per cell, and the factors by which a step multiplies its modes.</summary>
internal sealed record FourierMode(double[] Vector, Complex[] Factors)
{
    public double Amplification { get; } = Factors.Max(Complex.Abs);

    public double Number => Math.Sqrt(Vector.Sum(k => k * k));
}

/// <summary>The von Neumann analysis of a linear scheme.</summary>
/// <param name="Waves">All that were tried.</param>
/// <param name="Worst">The one that is amplified most.</param>
internal sealed record Spectrum(IReadOnlyList<FourierMode> Waves, FourierMode Worst)
{
    /// <summary>A double eigenvalue is good only to the root of the round-off, so less growth is none.</summary>
    public const double Tolerance = 1e-6;

    private const int Refinements = 8;

    public bool IsStable => Worst.Amplification <= 1 + Tolerance;

    /// <summary>The largest amplification, as it is printed.</summary>
    public string Largest => Worst.Amplification < 1e6 ? $"{Worst.Amplification:F6}" : $"{Worst.Amplification:G6}";

    public static Spectrum Of(LinearScheme scheme)
    {
        // The wave -k mirrors k, so half of the grid is enough. Negative diffusion may show in long waves alone.
        var (divisions, origin) = (DivisionsOf(scheme), new double[scheme.Dimension]);
        var spacing = Math.PI / divisions;
        var waves = Analyse(Around(origin, divisions, spacing)
            .Concat(Around(origin, 2, spacing / 3))
            .Concat(Around(origin, 1, spacing / 10))
            .Where(vector => vector[0] >= 0));

        var worst = waves.MaxBy(wave => wave.Amplification)!;
        for (var round = 0; round < Refinements && worst.Amplification > 1 + Tolerance / 100; round++)
        {
            waves.AddRange(Analyse(Around(worst.Vector, 1, spacing /= 2)));
            worst = waves.MaxBy(wave => wave.Amplification)!;
        }

        return new Spectrum(waves, worst);

        List<FourierMode> Analyse(IEnumerable<double[]> vectors) =>
            [.. vectors.AsParallel().AsOrdered()
                .Select(vector => new FourierMode(vector, scheme.Amplifications(vector)))];
    }

    // The steps of the grid from 0 to pi. An eigenvalue problem costs the cube of its size, so large ones get fewer.
    private static int DivisionsOf(LinearScheme scheme)
    {
        var waves = Math.Clamp(3e7 / Math.Pow(scheme.Size, 3), 100, scheme.Dimension == 1 ? 512 : 6000);
        return 2 * (int)Math.Round(Math.Pow(2 * waves, 1.0 / scheme.Dimension) / 4);
    }

    private static IEnumerable<double[]> Around(double[] centre, int reach, double spacing) => centre is []
        ? [[]]
        : from rest in Around(centre[1..], reach, spacing)
          from step in Enumerable.Range(-reach, 2 * reach + 1)
          select (double[])[centre[0] + step * spacing, .. rest];
}
