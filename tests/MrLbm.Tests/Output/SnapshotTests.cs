using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Xml.Linq;
using MrLbm.Output;
using MrLbm.Reading;

namespace MrLbm.Tests.Output;

/// <summary>.ci/check-output holds the files against VTK's own reader.</summary>
public sealed class SnapshotTests
{
    [Theory]
    [InlineData(37)]
    [InlineData(LeafPieces.Capacity)]
    public void ThePiecesHoldEachLeafWithItsCornersAndItsExactValues(int leavesInPiece)
    {
        using var flow = Scratch.Start();
        flow.Step(30);
        using var stream = new MemoryStream();
        VtuFile.Write(flow, stream, leavesInPiece);
        stream.Position = 0;
        var (pieces, leaves) = (XDocument.Load(stream).Descendants("Piece").ToList(), flow.ReadLeaves());

        Assert.Equal((leaves.Cells.Length - 1) / leavesInPiece + 1, pieces.Count);
        foreach (var field in leaves.FieldNames)
            Assert.Equal(leaves.Field(field).ToArray(), pieces.SelectMany(piece => Read<double>(piece, field)));
        Assert.Equal(leaves.Cells.ToArray().Select(leaves.CentreOf), pieces.SelectMany(piece =>
        {
            var points = Read<double>(piece, "Points");
            return Read<int>(piece, "connectivity").Chunk(4).Select(corners =>
                new Point(corners.Average(at => points[3 * at]), corners.Average(at => points[3 * at + 1])));
        }));
    }

    [Fact]
    public void ARasterShowsTheLeafAtEachPixel()
    {
        using var flow = Scratch.Start();
        flow.Step(8);
        var (raster, leaves) = (new Raster(flow, 512), flow.ReadLeaves());
        var (levels, speeds) = (raster.Levels(), raster.Field(1));

        Assert.Contains(3, levels);
        foreach (var (index, leaf) in leaves.Cells.ToArray().Index())
        {
            var last = ((leaf.Y + 1 << 4 - leaf.Level) - 1) * raster.Width + (leaf.X + 1 << 4 - leaf.Level) - 1;
            var expected = leaf.IsSolid ? (double.NaN, double.NaN) : (leaf.Level, leaves.Field("qx")[index]);
            Assert.Equal(expected, (levels[last], speeds[last]));
        }
    }

    // A small array is one block, after a header of four int64: 44 characters.
    private static T[] Read<T>(XElement piece, string name) where T : struct
    {
        var text = piece.Descendants("DataArray").Single(array => (string?)array.Attribute("Name") == name).Value;
        using var zlib = new ZLibStream(
            new MemoryStream(Convert.FromBase64String(text[44..])), CompressionMode.Decompress);
        using var bytes = new MemoryStream();
        zlib.CopyTo(bytes);
        return MemoryMarshal.Cast<byte, T>(bytes.ToArray().AsSpan()).ToArray();
    }
}
