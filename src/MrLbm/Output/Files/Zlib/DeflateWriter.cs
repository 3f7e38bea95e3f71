using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace MrLbm.Output;

/// <summary>Writes one last block with the fixed Huffman codes of RFC 1951.</summary>
internal ref struct DeflateWriter
{
    public const int LongestCopy = 257;

    private const int LastBlockWithFixedCodes = 0b011;
    private const int EndOfBlock = 256;
    private const int FirstLengthSymbol = 257;
    private const int ShortestCopy = 3;
    private const int DistanceBits = 5;

    // The symbols 0 to 255 stand for those bytes.
    private static readonly Code[] FixedCodes = [.. Enumerable.Range(0, 288).Select(symbol => symbol switch
    {
        < 144 => Code.Reversed(0b00110000 + symbol, 8),
        < 256 => Code.Reversed(0b110010000 + symbol - 144, 9),
        < 280 => Code.Reversed(symbol - 256, 7),
        _ => Code.Reversed(0b11000000 + symbol - 280, 8),
    })];

    private static readonly Code[] DistanceCodes =
        [.. Enumerable.Range(0, 30).Select(symbol => Code.Reversed(symbol, DistanceBits))];

    private readonly Span<byte> target;
    private readonly Code[] codes = FixedCodes;
    private readonly Code[] distanceCodes = DistanceCodes;
    private int length;
    private ulong pending = LastBlockWithFixedCodes;
    private int pendingBits = 3;

    /// <param name="target">It must have eight bytes to spare.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public DeflateWriter(Span<byte> target) => this.target = target;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteOne(byte value)
    {
        Add(codes[value]);
        Flush();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteFour(ReadOnlySpan<byte> values)
    {
        Add(codes[values[0]]);
        Add(codes[values[1]]);
        Add(codes[values[2]]);
        Add(codes[values[3]]);
        Flush();
    }

    /// <summary>Repeats some bytes that came a distance before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteCopy(int count, int distance)
    {
        // A symbol gives the leading bits of a number, three of a length and two of a distance. The rest follow it.
        var (more, farther) = ((uint)(count - ShortestCopy), (uint)(distance - 1));
        var rest = BitOperations.Log2(more | 4) - 2;
        Add(codes[FirstLengthSymbol + 4 * rest + (more >> rest)]);
        Add(new(more & ((1u << rest) - 1), rest));

        rest = BitOperations.Log2(farther | 2) - 1;
        Add(distanceCodes[2 * rest + (farther >> rest)]);
        Add(new(farther & ((1u << rest) - 1), rest));
        Flush();
    }

    /// <returns>The bytes written.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int End()
    {
        Add(codes[EndOfBlock]);
        Flush();
        return pendingBits > 0 ? length + 1 : length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(Code code)
    {
        pending |= (ulong)code.Bits << pendingBits;
        pendingBits += code.Length;
    }

    /// <summary>Writes all pending bits, and keeps those of a byte that is not yet full.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Flush()
    {
        BinaryPrimitives.WriteUInt64LittleEndian(target.Slice(length, sizeof(ulong)), pending);
        length += pendingBits >> 3;
        pending >>= pendingBits & ~7;
        pendingBits &= 7;
    }

    private readonly record struct Code(uint Bits, int Length)
    {
        /// <summary>A Huffman code is written from its highest bit, and all else from the lowest.</summary>
        public static Code Reversed(int bits, int length)
        {
            var reversed = 0u;
            for (var bit = 0; bit < length; bit++)
                reversed = reversed << 1 | (uint)(bits >> bit & 1);
            return new(reversed, length);
        }
    }
}
