using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MrLbm.Output;

/// <summary>Packs blocks of numbers in zlib's format (RFC 1950 and 1951), for one thread at a time.</summary>
/// <remarks>
/// The digits of a computed field are as good as random: zlib's own search through them takes several times as long as
/// all the rest of a snapshot, and finds little but numbers that repeat whole. So this looks only for words of eight
/// bytes that came before, and stores a block as it is if there are few.
/// </remarks>
internal sealed class ZlibPacker
{
    /// <summary>The farthest that the format can refer back, and so the longest block.</summary>
    public const int MostPlainBytes = 1 << 15;

    /// <summary>The room for a packed block: a byte takes at most nine bits, and the format adds a little.</summary>
    public const int MostPackedBytes = MostPlainBytes / 8 * 9 + 32;

    private const int WordBytes = sizeof(ulong);
    private const int HashBits = 12;

    // For each hash, the last word that had it.
    private readonly ushort[] lastSeen = new ushort[1 << HashBits];

    // For each word, how far back an equal one lies, or 0.
    private readonly ushort[] distances = new ushort[MostPlainBytes / WordBytes];

    /// <returns>The bytes written.</returns>
    public int Pack(ReadOnlySpan<byte> plain, Span<byte> packed)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(plain.Length, MostPlainBytes);
        ReadOnlySpan<byte> header = [0x78, 0x01];
        header.CopyTo(packed);

        // The two ends of a block tell whether a search of all of it is worth its time.
        var body = packed[header.Length..];
        var words = MemoryMarshal.Cast<byte, ulong>(plain);
        var mayShrink = FindRepeats(words[..(words.Length / 8)]) || FindRepeats(words[^(words.Length / 8)..]);
        var length = mayShrink && FindRepeats(words) ? Deflate(plain, body) : Store(plain, body);
        BinaryPrimitives.WriteUInt32BigEndian(body[length..], Adler32.Of(plain));
        return header.Length + length + sizeof(uint);
    }

    private static int Store(ReadOnlySpan<byte> plain, Span<byte> packed)
    {
        const int LastBlockStored = 0b001;
        packed[0] = LastBlockStored;
        BinaryPrimitives.WriteUInt16LittleEndian(packed[1..], (ushort)plain.Length);
        BinaryPrimitives.WriteUInt16LittleEndian(packed[3..], (ushort)~plain.Length);
        plain.CopyTo(packed[5..]);
        return 5 + plain.Length;
    }

    /// <returns>Whether more than a quarter of the words repeat, which makes it worth deflating them.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FindRepeats(ReadOnlySpan<ulong> words)
    {
        Span<ushort> last = lastSeen, back = distances;
        last.Clear();
        var repeats = 0;
        for (var at = 0; at < words.Length; at++)
        {
            // Round numbers differ in their high bits alone, which a product does not spread.
            var word = words[at];
            var hash = (int)((word ^ word >> 32) * 0x9E3779B97F4A7C15 >> (64 - HashBits));
            int earlier = last[hash];
            var isRepeat = words[earlier] == word ? 1 : 0;
            back[at] = (ushort)(isRepeat * (at - earlier));
            last[hash] = (ushort)at;
            repeats += isRepeat;
        }

        return 4 * repeats > words.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Deflate(ReadOnlySpan<byte> plain, Span<byte> packed)
    {
        var words = MemoryMarshal.Cast<byte, ulong>(plain);
        var writer = new DeflateWriter(packed);
        for (int at = 0, count; at < words.Length; at += count)
        {
            int distance = distances[at];
            count = 1;
            if (distance == 0)
            {
                writer.WriteFour(plain[(at * WordBytes)..]);
                writer.WriteFour(plain[(at * WordBytes + 4)..]);
                continue;
            }

            var most = Math.Min(DeflateWriter.LongestCopy / WordBytes, words.Length - at);
            while (count < most && words[at + count] == words[at + count - distance])
                count++;
            writer.WriteCopy(count * WordBytes, distance * WordBytes);
        }

        foreach (var value in plain[(words.Length * WordBytes)..])
            writer.WriteOne(value);
        return writer.End();
    }
}
