using System.IO.Compression;
using System.Runtime.InteropServices;
using MrLbm.Output;

namespace MrLbm.Tests.Output;

/// <summary>The packer against zlib itself, which also checks the checksum.</summary>
public sealed class ZlibTests
{
    private const int Words = ZlibPacker.MostPlainBytes / sizeof(long);

    private readonly ZlibPacker packer = new();

    [Fact]
    public void AnyMixOfNewAndRepeatedWordsComesBack()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 500; trial++)
        {
            var (words, shareOfCopies) = (new long[Words], Math.Pow(random.NextDouble(), 4));
            for (var at = 0; at < Words;)
            {
                var isCopy = at > 0 && random.NextDouble() < shareOfCopies;
                var distance = isCopy ? (int)Math.Pow(at + 1, random.NextDouble()) : 0;
                for (var end = Math.Min(Words, at + (isCopy ? random.Next(1, 70) : 1)); at < end; at++)
                    words[at] = isCopy ? words[at - distance] : random.NextInt64(long.MinValue, long.MaxValue);
            }

            var bytes = MemoryMarshal.AsBytes(words.AsSpan());
            PackAndCheck(bytes[..(trial < 100 ? trial + 1 : bytes.Length - trial % 9)]);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(255)]
    public void AConstantBlockShrinksFiftyFold(byte value)
    {
        var plain = Enumerable.Repeat(value, ZlibPacker.MostPlainBytes).ToArray();

        Assert.InRange(PackAndCheck(plain), 1, plain.Length / 50);
    }

    [Fact]
    public void RandomDigitsGrowByTheFrameAlone()
    {
        var plain = new byte[ZlibPacker.MostPlainBytes];
        new Random(2).NextBytes(plain);

        Assert.Equal(plain.Length + 11, PackAndCheck(plain));
    }

    private int PackAndCheck(ReadOnlySpan<byte> plain)
    {
        var packed = new byte[ZlibPacker.MostPackedBytes];
        var length = packer.Pack(plain, packed);
        using var zlib = new ZLibStream(new MemoryStream(packed, 0, length), CompressionMode.Decompress);
        using var unpacked = new MemoryStream();
        zlib.CopyTo(unpacked);
        Assert.True(plain.SequenceEqual(unpacked.ToArray()));
        return length;
    }
}
