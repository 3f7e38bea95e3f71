using System.Buffers.Text;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MrLbm.Hardware;

namespace MrLbm.Output;

/// <summary>Writes numbers as VTK's XML files hold them: in blocks of one size, each in zlib's format.</summary>
internal sealed class VtkArrayWriter(Stream stream, Team team)
{
    /// <summary>Base 64 makes four characters of three bytes.</summary>
    private const int BytesInChunk = 3 << 15;

    private readonly byte[]?[] plainBlocks = new byte[]?[team.Size];
    private readonly ZlibPacker?[] packers = new ZlibPacker?[team.Size];
    private readonly byte[] text = new byte[BytesInChunk / 3 * 4];
    private byte[] packed = [];

    /// <summary>Gives the components of some tuples. Several threads may call it at once.</summary>
    public delegate void Filler<T>(int firstTuple, Span<T> values);

    /// <summary>
    /// Two texts in base 64: the number of blocks, their size, that of a shorter last one and each packed size; then
    /// the blocks.
    /// </summary>
    public void Write<T>(int tuples, int components, Filler<T> fill) where T : unmanaged
    {
        const int Room = ZlibPacker.MostPackedBytes;
        var tupleBytes = components * Unsafe.SizeOf<T>();
        var tuplesInBlock = ZlibPacker.MostPlainBytes / tupleBytes;
        var sizes = new long[(tuples + tuplesInBlock - 1) / tuplesInBlock];
        if (packed.Length < sizes.Length * Room)
            packed = GC.AllocateUninitializedArray<byte>(sizes.Length * Room);

        team.For(sizes.Length, (block, worker) =>
        {
            var first = block * tuplesInBlock;
            var buffer = plainBlocks[worker] ??= new byte[ZlibPacker.MostPlainBytes];
            var plain = buffer.AsSpan(0, Math.Min(tuplesInBlock, tuples - first) * tupleBytes);
            fill(first, MemoryMarshal.Cast<byte, T>(plain));
            sizes[block] = (packers[worker] ??= new()).Pack(plain, packed.AsSpan(block * Room, Room));
        });

        var length = 0;
        for (var block = 0; block < sizes.Length; block++)
        {
            packed.AsSpan(block * Room, (int)sizes[block]).CopyTo(packed.AsSpan(length));
            length += (int)sizes[block];
        }

        long[] header = [sizes.Length, tuplesInBlock * tupleBytes, tuples % tuplesInBlock * tupleBytes, .. sizes];
        WriteBase64(MemoryMarshal.AsBytes(header.AsSpan()));
        WriteBase64(packed.AsSpan(0, length));
    }

    private void WriteBase64(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            Base64.EncodeToUtf8(bytes[..Math.Min(bytes.Length, BytesInChunk)], text, out var taken, out var written);
            stream.Write(text, 0, written);
            bytes = bytes[taken..];
        }
    }
}
