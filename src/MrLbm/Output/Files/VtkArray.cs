using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Xml;

namespace MrLbm.Output;

/// <summary>Numbers as VTK's XML files hold them: in blocks of one size, each compressed on its own.</summary>
internal sealed record VtkArray(string Type, long Tuples, int Components, int TupleBytes, byte[][] Blocks)
{
    // The compressed blocks stay below the size from which arrays are collected late.
    private const int ValuesInBlock = 1 << 13;
    private const int BlocksInRound = 64;

    /// <summary>Gives the components of some tuples. It is called for one piece after the other.</summary>
    public delegate void Filler<T>(long firstTuple, Span<T> values);

    public static VtkArray Compress<T>(long tuples, int components, int threads, Filler<T> fill) where T : unmanaged
    {
        var perBlock = ValuesInBlock / components * components;
        var (count, blocks) = (tuples * components, new byte[(tuples * components + perBlock - 1) / perBlock][]);
        var buffer = new T[Math.Min(count, (long)perBlock * BlocksInRound)];
        var options = new ParallelOptions { MaxDegreeOfParallelism = threads };
        for (var first = 0; first < blocks.Length; first += BlocksInRound)
        {
            var length = (int)Math.Min(buffer.Length, count - (long)first * perBlock);
            fill((long)first * perBlock / components, buffer.AsSpan(0, length));
            Parallel.For(0, Math.Min(BlocksInRound, blocks.Length - first), options, block => blocks[first + block] =
                Deflate(MemoryMarshal.AsBytes(
                    buffer.AsSpan(block * perBlock, Math.Min(perBlock, length - block * perBlock)))));
        }

        var type = default(T) switch { byte => "UInt8", int => "Int32", _ => "Float64" };
        return new(type, tuples, components, components * Unsafe.SizeOf<T>(), blocks);
    }

    /// <summary>
    /// Two texts in base 64: the number of blocks, their size, that of a shorter last one and each compressed size;
    /// then the blocks.
    /// </summary>
    public void WriteTo(XmlWriter xml)
    {
        var blockBytes = ValuesInBlock / Components * TupleBytes;
        long[] header = [Blocks.Length, blockBytes, Tuples * TupleBytes % blockBytes, .. Blocks.Select(b => b.Length)];
        xml.WriteString(Convert.ToBase64String(MemoryMarshal.AsBytes(header.AsSpan())));
        foreach (var block in Blocks)
            xml.WriteBase64(block, 0, block.Length);
    }

    private static byte[] Deflate(ReadOnlySpan<byte> bytes)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest))
            zlib.Write(bytes);
        return packed.ToArray();
    }
}
