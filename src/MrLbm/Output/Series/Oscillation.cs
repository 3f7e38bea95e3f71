using System.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace MrLbm;

/// <summary>What a signal, such as a force, does over some time.</summary>
/// <param name="Mean">Its mean, over a whole number of periods if it oscillates.</param>
/// <param name="Min">Its least value.</param>
/// <param name="Max">Its greatest value.</param>
/// <param name="Frequency">Its dominant frequency; 0 if it shows less than one and a half periods.</param>
public sealed record Oscillation(double Mean, double Min, double Max, double Frequency)
{
    private const double FewestPeriods = 1.5;
    private const double RoundOff = 1e-12;

    /// <summary>Half the distance from <see cref="Min"/> to <see cref="Max"/>.</summary>
    public double Amplitude => (Max - Min) / 2;

    /// <summary>Measures values that were taken at equal intervals of time.</summary>
    public static Oscillation Of(IReadOnlyList<double> values, double interval)
    {
        ArgumentNullException.ThrowIfNull(values);
        ArgumentOutOfRangeException.ThrowIfZero(values.Count);
        var (mean, min, max) = (values.Average(), values.Min(), values.Max());
        var varies = values.Count >= 8 && max - min > RoundOff * Math.Max(-min, max);
        var periods = varies ? CountPeriods([.. values.Select(value => (value - mean) / (max - min))]) : 0;
        if (periods < FewestPeriods)
            return new(mean, min, max, 0);

        var whole = (int)Math.Round(Math.Floor(periods) / periods * values.Count);
        return new(values.TakeLast(whole).Average(), min, max, periods / (values.Count * interval));
    }

    /// <summary>
    /// The spectrum's peak is only good to a fraction of a period, so the best-fitting sine is then sought near it.
    /// Hann's window keeps harmonics and drift from pulling at both.
    /// </summary>
    private static double CountPeriods(double[] signal)
    {
        double[] weights = [.. signal.Select((_, i) => Math.Pow(Math.Sin(Math.PI * (i + 0.5) / signal.Length), 2))];
        var level = signal.Zip(weights, (value, weight) => value * weight).Sum() / weights.Sum();
        signal = Array.ConvertAll(signal, value => value - level);
        var spectrum = new Complex[2 * BitOperations.RoundUpToPowerOf2((uint)signal.Length)];
        for (var i = 0; i < signal.Length; i++)
            spectrum[i] = weights[i] * signal[i];
        Fourier.Forward(spectrum, FourierOptions.NoScaling);

        var peak = Enumerable.Range(1, spectrum.Length / 2).MaxBy(bin => spectrum[bin].Magnitude);
        var guess = (double)peak * signal.Length / spectrum.Length;
        var (low, high) = (Math.Max(guess - 0.6, 0.1), Math.Min(guess + 0.6, signal.Length / 2.0));
        while (high - low > 1e-6)
        {
            var (middle, apart) = ((low + high) / 2, (high - low) / 100);
            if (Explained(signal, weights, middle - apart) < Explained(signal, weights, middle + apart))
                low = middle - apart;
            else
                high = middle + apart;
        }

        return (low + high) / 2;
    }

    /// <summary>The weighted energy of the least-squares fit by a constant, a cosine and a sine.</summary>
    private static double Explained(double[] signal, double[] weights, double periods)
    {
        // About the middle the weights are even, so the sine is orthogonal to the other two.
        var angle = 2 * Math.PI * periods / signal.Length;
        var wave = Complex.FromPolarCoordinates(1, angle * (1 - signal.Length) / 2);
        var turn = Complex.FromPolarCoordinates(1, angle);
        var (total, cosines, squares, overlap) = (0.0, 0.0, 0.0, Complex.Zero);
        for (var i = 0; i < signal.Length; i++, wave *= turn)
        {
            total += weights[i];
            cosines += weights[i] * wave.Real;
            squares += weights[i] * wave.Real * wave.Real;
            overlap += weights[i] * signal[i] * wave;
        }

        return overlap.Real * overlap.Real / (squares - cosines * cosines / total)
            + overlap.Imaginary * overlap.Imaginary / (total - squares);
    }
}
