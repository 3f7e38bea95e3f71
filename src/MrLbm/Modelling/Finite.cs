using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MrLbm.Kernels;

namespace MrLbm.Modelling;

/// <summary>Finds NaN and infinities.</summary>
internal static class Finite
{
    /// <summary>The index of the first value that is not finite, or -1.</summary>
    public static int FirstFault(ReadOnlySpan<double> values) => FirstFault<double>(values);

    /// <inheritdoc cref="FirstFault"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int FirstFault<TReal>(ReadOnlySpan<TReal> values) where TReal : unmanaged, INumberBase<TReal>
    {
        // v - v is +0, with no bit set, exactly if v is finite.
        var vectors = MemoryMarshal.Cast<TReal, Vector<TReal>>(values);
        var bits = Vector<long>.Zero;
        foreach (var vector in vectors)
            bits |= Vector.AsVectorInt64(vector - vector);

        for (var i = bits == Vector<long>.Zero ? vectors.Length * Vector<TReal>.Count : 0; i < values.Length; i++)
        {
            if (!TReal.IsFinite(values[i]))
                return i;
        }

        return -1;
    }

    /// <summary>Finds a lane of a row, among those with a bit set, that is not finite.</summary>
    public static bool HasFault(ReadOnlySpan<double> row, int lanes, out int lane)
    {
        if (lanes == 0xFF)
            return (lane = FirstFault(row) % Row.Length) >= 0;

        for (; lanes != 0; lanes &= lanes - 1)
        {
            lane = BitOperations.TrailingZeroCount(lanes);
            for (var at = lane; at < row.Length; at += Row.Length)
            {
                if (!double.IsFinite(row[at]))
                    return true;
            }
        }

        lane = -1;
        return false;
    }
}
