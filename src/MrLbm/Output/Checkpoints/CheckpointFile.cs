using System.Buffers.Binary;
using System.Numerics;
using System.Text;
using MrLbm.Running;

namespace MrLbm.Output;

/// <summary>A signature, a format number, named sections and a checksum: see docs/checkpoints.md.</summary>
internal sealed class CheckpointFile : ISavedStates
{
    /// <summary>The one that is written. All earlier ones are read.</summary>
    public const int Format = 4;

    private readonly BinaryReader reader;
    private readonly Dictionary<string, long> sections = [];

    /// <exception cref="InvalidDataException">The file is damaged.</exception>
    /// <exception cref="CheckpointException">It is whole, but of another format.</exception>
    public CheckpointFile(OutputFolder folder, string name)
    {
        reader = new BinaryReader(folder.OpenRead(name));
        try
        {
            ReadContents(folder.PathOf(name));
        }
        catch
        {
            reader.Dispose();
            throw;
        }
    }

    public int OwnFormat { get; private set; }

    private static ReadOnlySpan<byte> Signature => "MRLBMCKP"u8;

    /// <param name="stream">Must be able to seek and to read.</param>
    /// <param name="sections">Each name, and what writes its bytes.</param>
    public static void Write(Stream stream, IEnumerable<(string Name, Action<BinaryWriter> Write)> sections)
    {
        using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        writer.Write(Signature);
        writer.Write(Format);
        foreach (var (name, write) in sections)
        {
            writer.Write(name);
            writer.Write(0L);
            var start = stream.Position;
            write(writer);
            stream.Position = start - sizeof(long);
            writer.Write(stream.Length - start);
            stream.Position = stream.Length;
        }

        writer.Write(Checksum(stream, stream.Length));
    }

    /// <summary>The CRC-32C of the first bytes of a stream, which is left just after them.</summary>
    public static uint Checksum(Stream stream, long length)
    {
        var (buffer, sum) = (new byte[1 << 16], uint.MaxValue);
        for (stream.Position = 0; length > 0; length -= buffer.Length)
        {
            var bytes = buffer.AsSpan(0, (int)Math.Min(length, buffer.Length));
            stream.ReadExactly(bytes);
            for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
                sum = BitOperations.Crc32C(sum, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
            foreach (var rest in bytes)
                sum = BitOperations.Crc32C(sum, rest);
        }

        return ~sum;
    }

    /// <summary>A reader at the start of a section, if there is one. It serves until the next is asked for.</summary>
    public BinaryReader? Section(string name)
    {
        if (!sections.TryGetValue(name, out var start))
            return null;
        reader.BaseStream.Position = start;
        return reader;
    }

    public BinaryReader RequiredSection(string name) =>
        Section(name) ?? throw new InvalidDataException($"It has no section {name}.");

    public void Dispose() => reader.Dispose();

    private void ReadContents(string path)
    {
        var (stream, end) = (reader.BaseStream, reader.BaseStream.Length - sizeof(uint));
        if (end < Signature.Length + sizeof(int) || !Signature.SequenceEqual(reader.ReadBytes(Signature.Length)))
            throw new InvalidDataException("It does not begin as a checkpoint does.");

        // The checksum comes first: a format number that was hit by damage is no other format.
        if (Checksum(stream, end) != reader.ReadUInt32())
            throw new InvalidDataException("Its checksum is wrong.");
        stream.Position = Signature.Length;
        if ((OwnFormat = reader.ReadInt32()) is < 1 or > Format)
        {
            throw new CheckpointException(
                $"{path} has format {OwnFormat}, and this version reads formats 1 to {Format}. "
                + "Use the version that wrote it.");
        }

        while (stream.Position < end)
        {
            var (name, length) = (reader.ReadString(), reader.ReadInt64());
            if (length < 0 || length > end - stream.Position || !sections.TryAdd(name, stream.Position))
                throw new InvalidDataException("Its sections do not fit together.");
            stream.Position += length;
        }
    }
}
