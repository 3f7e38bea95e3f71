using System.IO.Compression;
using System.Text.Json.Nodes;
using static MrLbm.Cli.Tests.Samples;

namespace MrLbm.Cli.Tests;

/// <summary>The figures behind the report. .ci/check-output opens the page in a browser.</summary>
public sealed class ReportTests : IDisposable
{
    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void TheLastFrameHoldsTheFieldAndTheCaseStaysText()
    {
        var text = Box + "# </script><!-- /* data */ /* scripts */";
        workspace.Summarize(text, "--uniform");
        var data = Data();
        var image = data["frames"]!.AsArray()[^1]!["planes"]![0]!["images"]![0]!;
        var (min, range, code) = ((double)image["min"]!, (double)image["max"]! - (double)image["min"]!, 0);
        using var codes = new BinaryReader(new ZLibStream(
            new MemoryStream(Convert.FromBase64String((string)image["codes"]!)), CompressionMode.Decompress));

        Assert.Equal(text, (string?)data["text"]);
        Assert.All(workspace.Finest("u"), value =>
            Assert.Equal(value, min + range * (code += codes.ReadInt16()) / PackedImage.Top, range / 1999));
    }

    [Fact]
    public void ForcesKeepTheirPeaksAndTheirStatisticsAreOfTheLastQuarter()
    {
        var pulsing = Set("boundary.x_min.qx=min(1, t) * sin(2 * pi * t) * y * (1 - y)", "time.end=16");
        var force = workspace.Summarize(Channel, pulsing)["force_statistics"]!["post"]!["x"]!;
        var drag = File.ReadLines(workspace.PathOf("out/series.csv")).Skip(1)
            .Select(line => double.Parse(line.Split(',')[3], System.Globalization.CultureInfo.InvariantCulture))
            .ToList();
        var curve = Data()["curves"]!["forces.post.x"]!.AsArray().Select(point => (double)point![1]!).ToList();

        Assert.Equal(1, (double)force["frequency"]!, 1e-3);
        Assert.Equal((12, drag[1920..].Min(), drag[1920..].Max()), (Get("from"), Get("min"), Get("max")));
        Assert.Equal(drag[1921..].Average(), Get("mean"), 1e-2 * Get("amplitude"));
        Assert.InRange(curve.Count, 512, 1024);
        Assert.Equal((drag.Min(), drag.Max()), (curve.Min(), curve.Max()));

        double Get(string key) => (double)force[key]!;
    }

    private JsonNode Data()
    {
        var page = File.ReadAllText(workspace.PathOf("out/report.html"));
        return JsonNode.Parse(page.Split("type=\"application/json\">")[1].Split("</script>")[0])!;
    }
}
