using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MrLbm.Output;

/// <summary>Puts a block of numbers into zlib's format: compressed if they repeat, and else as they are.</summary>
/// <remarks>
/// The digits of a computed field are as good as random. Deflating them takes several times as long as all the rest of
/// a snapshot, and saves next to nothing.
/// </remarks>
internal static class ZlibBlock
{
    private const int SampledWords = 256;
    private const int WordsBack = 12;

    /// <summary>At worst a byte takes nine bits, and the format adds a little.</summary>
    public static int MostBytes(int plainBytes) => plainBytes + plainBytes / 8 + 256;

    /// <returns>The bytes written.</returns>
    public static int Pack(ReadOnlySpan<byte> plain, ArraySegment<byte> target)
    {
        var level = MostlyRepeats(MemoryMarshal.Cast<byte, long>(plain))
            ? CompressionLevel.Fastest
            : CompressionLevel.NoCompression;
        using var packed = new MemoryStream(target.Array!, target.Offset, target.Count);
        using (var zlib = new ZLibStream(packed, level, leaveOpen: true))
            zlib.Write(plain);
        return (int)packed.Position;
    }

    /// <summary>Whether most of a sample of the words equal one that came shortly before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool MostlyRepeats(ReadOnlySpan<long> words)
    {
        // The stride shares no factor with the length of a row or of a vector.
        var stride = words.Length / SampledWords / 6 * 6 + 1;
        var (samples, repeats) = (0, 0);
        for (var at = WordsBack; at < words.Length; at += stride, samples++)
            repeats += words.Slice(at - WordsBack, WordsBack).Contains(words[at]) ? 1 : 0;
        return 4 * repeats >= 3 * samples;
    }
}
