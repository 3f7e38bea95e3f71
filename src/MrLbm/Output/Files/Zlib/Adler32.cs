using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MrLbm.Output;

/// <summary>The checksum of RFC 1950: 1 plus the sum of the bytes, and the sum of its values after each byte.</summary>
internal static class Adler32
{
    private const int Modulus = 65521;

    /// <summary>For at most <see cref="ZlibPacker.MostPlainBytes"/>, which overflow no lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static uint Of(ReadOnlySpan<byte> bytes)
    {
        var vectors = MemoryMarshal.Cast<byte, Vector<uint>>(bytes);
        var whole = vectors.Length * Vector<byte>.Count;
        long sum = 1, sumOfSums = whole;

        // Each place in a vector of bytes has its own two sums. The byte i of n counts n - i times in the second.
        for (var inLane = 0; inLane < sizeof(uint); inLane++)
        {
            Vector<uint> sums = default, sumsOfSums = default;
            var mask = new Vector<uint>(0xFF);
            foreach (var vector in vectors)
            {
                sums += (vector >>> (8 * inLane)) & mask;
                sumsOfSums += sums;
            }

            for (var lane = 0; lane < Vector<uint>.Count; lane++)
            {
                var place = lane * sizeof(uint) + inLane;
                sum += sums[lane];
                sumOfSums += (long)Vector<byte>.Count * sumsOfSums[lane] - (long)place * sums[lane];
            }
        }

        foreach (var value in bytes[whole..])
        {
            sum += value;
            sumOfSums += sum;
        }

        return (uint)(sumOfSums % Modulus << 16 | sum % Modulus);
    }
}
