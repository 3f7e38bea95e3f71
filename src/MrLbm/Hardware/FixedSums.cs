using System.Numerics;
using System.Runtime.CompilerServices;

namespace MrLbm.Hardware;

/// <summary>
/// Sums in fixed point, which do not depend on the order of their terms, or on who adds. They are quicker and smaller
/// than <see cref="ExactSums"/>, but must see their terms twice.
/// </summary>
/// <remarks>
/// The first pass finds the largest term of each sum. The second rounds each term to 50 bits of that, or to as many as
/// the sum has room for. The error is about that of a plain sum.
/// </remarks>
/// <param name="ranks">Those that add.</param>
/// <param name="count">The number of sums.</param>
/// <param name="mostTerms">A bound on the terms of each over all ranks, which does not depend on the ranks.</param>
internal sealed class FixedSums(Communicator ranks, int count, long mostTerms)
{
    /// <summary>A number below 2^51 that is added to this is rounded, and stands in the low bits.</summary>
    private const double Rounder = 1.5 * (1L << 52);

    private const int LeastExponent = -900;

    private readonly int bits = Math.Min(50, 61 - (int)long.Log2(mostTerms));

    /// <summary>The bits of the largest size, which have the order of the sizes, and NaN above all.</summary>
    private readonly long[] largest = new long[count];

    private readonly long[] units = new long[count];
    private readonly double[] scales = new double[count];
    private bool isSecondPass;

    /// <summary>It is NaN if a term was not finite.</summary>
    public double this[int sum] => largest[sum] == 0 ? 0 : units[sum] / scales[sum];

    /// <summary>All ranks call it, and get the sums over all.</summary>
    /// <param name="addTerms">Is called twice, and adds the same terms both times.</param>
    public void Take(Action addTerms)
    {
        Array.Clear(largest);
        isSecondPass = false;
        addTerms();
        ranks.Reduce(largest, Combining.Max);
        for (var sum = 0; sum < count; sum++)
        {
            var size = BitConverter.Int64BitsToDouble(largest[sum]);
            scales[sum] =
                double.IsFinite(size) ? Math.ScaleB(1, bits - Math.Max(Math.ILogB(size), LeastExponent)) : double.NaN;
        }

        Array.Clear(units);
        isSecondPass = largest.AsSpan().ContainsAnyExcept(0);
        if (!isSecondPass)
            return;
        addTerms();
        ranks.Reduce(units, Combining.Sum);
    }

    /// <summary>Several threads may add together.</summary>
    public void Add(int sum, ReadOnlySpan<double> terms) => Add(sum, terms, ofSizes: false);

    /// <summary>Adds their absolute values.</summary>
    public void AddSizes(int sum, ReadOnlySpan<double> terms) => Add(sum, terms, ofSizes: true);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long LargestOf(ReadOnlySpan<double> terms)
    {
        var (lanes, most) = (Vector<long>.Zero, 0L);
        for (; terms.Length >= Vector<double>.Count; terms = terms[Vector<double>.Count..])
            lanes = Vector.Max(lanes, Vector.AsVectorInt64(Vector.Abs(new Vector<double>(terms))));
        for (var lane = 0; lane < Vector<long>.Count; lane++)
            most = Math.Max(most, lanes[lane]);
        foreach (var term in terms)
            most = Math.Max(most, BitConverter.DoubleToInt64Bits(Math.Abs(term)));
        return most;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long UnitsOf(ReadOnlySpan<double> terms, double scale, bool ofSizes)
    {
        var (lanes, total) = (Vector<long>.Zero, -terms.Length * BitConverter.DoubleToInt64Bits(Rounder));
        for (; terms.Length >= Vector<double>.Count; terms = terms[Vector<double>.Count..])
        {
            var some = new Vector<double>(terms);
            lanes += Vector.AsVectorInt64((ofSizes ? Vector.Abs(some) : some) * scale + Vector.Create(Rounder));
        }

        foreach (var term in terms)
            total += BitConverter.DoubleToInt64Bits((ofSizes ? Math.Abs(term) : term) * scale + Rounder);
        return total + Vector.Sum(lanes);
    }

    private void Add(int sum, ReadOnlySpan<double> terms, bool ofSizes)
    {
        if (isSecondPass)
        {
            Interlocked.Add(ref units[sum], UnitsOf(terms, scales[sum], ofSizes));
            return;
        }

        for (long own = LargestOf(terms), known; own > (known = Volatile.Read(ref largest[sum]));)
            Interlocked.CompareExchange(ref largest[sum], own, known);
    }
}
