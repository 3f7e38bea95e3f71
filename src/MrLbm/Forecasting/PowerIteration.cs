using System.Numerics;
using System.Runtime.CompilerServices;

namespace MrLbm.Forecasting;

/// <summary>
/// Lets waves take some linear steps, each in a lane of its own. That ranks them by growth, for a small part of what
/// their eigenvalues would cost.
/// </summary>
internal static class PowerIteration
{
    public const int Steps = 128;

    /// <summary>For each wave, its energy in the last quarter of the steps over that in the second.</summary>
    public static double[] Growths(LinearStep step, double[][] waves)
    {
        var (growths, lanes) = (new List<double>(), Vector<double>.Count);
        double[] cosines = new double[lanes], sines = new double[lanes];
        var shifts = new Pair[step.Size];
        foreach (var some in waves.Chunk(lanes))
        {
            for (var population = 0; population < step.Size; population++)
            {
                for (var lane = 0; lane < some.Length; lane++)
                {
                    var shift = step.Shift(population, some[lane]);
                    (cosines[lane], sines[lane]) = (shift.Real, shift.Imaginary);
                }

                shifts[population] = new(new(cosines), new(sines));
            }

            var growth = Run(step.Collision, shifts);

            // A wave that overflows leaves NaN.
            for (var lane = 0; lane < some.Length; lane++)
                growths.Add(double.IsNaN(growth[lane]) ? double.PositiveInfinity : growth[lane]);
        }

        return [.. growths];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<double> Run(double[][] collision, Pair[] shifts)
    {
        // Any start will do that has some of every mode in it.
        Pair[] wave = new Pair[shifts.Length], next = new Pair[shifts.Length];
        for (var population = 0; population < wave.Length; population++)
            wave[population] = new(new(Math.Cos(population * population + 1)), new(Math.Sin(3 * population + 1)));

        Span<Vector<double>> energies = [default, new(1e-300), default, default];
        for (var step = 0; step < Steps; step++)
        {
            for (var population = 0; population < wave.Length; population++)
            {
                var (row, shift) = (collision[population], shifts[population]);
                Vector<double> real = default, imaginary = default;
                for (var other = 0; other < wave.Length; other++)
                {
                    real += row[other] * wave[other].Real;
                    imaginary += row[other] * wave[other].Imaginary;
                }

                next[population] = new(
                    shift.Real * real - shift.Imaginary * imaginary, shift.Real * imaginary + shift.Imaginary * real);
                energies[4 * step / Steps] += real * real + imaginary * imaginary;
            }

            (wave, next) = (next, wave);
        }

        return energies[3] / energies[1];
    }

    private readonly record struct Pair(Vector<double> Real, Vector<double> Imaginary);
}
