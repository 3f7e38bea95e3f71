using System.Globalization;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using static MrLbm.Cli.Tests.Samples;

namespace MrLbm.Cli.Tests;

/// <summary>Checkpoints that earlier versions wrote open whole, and go on to the right result.</summary>
/// <remarks>
/// A release's sample is a case, the output folder that the release left for it (<c>saved</c>), and its results after
/// it went on to three times as many steps (<c>reached</c>). No sample is ever written anew.
/// </remarks>
public sealed class CheckpointSampleTests : IDisposable
{
    // The values are of order 1, and another processor or order of operations rounds them differently.
    private const double RoundOff = 1e-12;

    private static readonly string Root = Path.Combine(Workspace.Repository, "tests/MrLbm.Cli.Tests/CheckpointSamples");

    /// <summary>Samples with a rule that has changed since, though not so that it shows at their checkpoint.</summary>
    private static readonly string[] ChangedAfterTheCheckpoint =
        ["0.1.0/bump-2d", "0.1.0/canal-1d", "0.1.0/floor-2d", "0.1.0/grain-3d"];

    /// <summary>Samples whose checkpoint holds the effect of a rule that has been corrected since.</summary>
    private static readonly string[] ChangedBeforeTheCheckpoint = ["0.1.0/channel-2d", "0.1.0/duct-3d"];

    private static readonly string[] Results =
        ["status", "steps", "time", "leaves", "leaf_updates", "totals", "errors", "forces", "probes"];

    private readonly Workspace workspace = new();

    public static TheoryData<string> All => [.. Released];

    public static TheoryData<string> Unchanged =>
        [.. Released.Except(ChangedAfterTheCheckpoint).Except(ChangedBeforeTheCheckpoint)];

    public static TheoryData<string> ChangedAfter => [.. ChangedAfterTheCheckpoint];

    public static TheoryData<string> ChangedBefore => [.. ChangedBeforeTheCheckpoint];

    private static IEnumerable<string> Released =>
        from release in new DirectoryInfo(Root).GetDirectories("*.*.*")
        from sample in release.GetDirectories()
        select $"{release.Name}/{sample.Name}";

    public void Dispose() => workspace.Dispose();

    [Theory]
    [MemberData(nameof(All))]
    public void ASampleOpensWhole(string sample)
    {
        var (saved, opened) = (Saved(sample), Resume(sample, StepsOf(sample)));

        AssertSameResults(saved, opened);
        foreach (var key in new[] { "seconds", "phases", "force_statistics" })
            AssertSameFigures(SummaryOf(saved)[key], SummaryOf(opened)[key]);
        Assert.All(SeriesIn(saved), name => Assert.Equal(Lines(saved, name), Lines(opened, name)));
    }

    [Theory]
    [MemberData(nameof(All))]
    public void TheSeriesAndSnapshotsOfASampleGoOn(string sample)
    {
        var (saved, resumed) = (Saved(sample), Resume(sample, EndOf(sample)));
        var lastStep = (int)SummaryOf(resumed)["steps"]!;

        foreach (var name in SeriesIn(saved))
        {
            var (before, now) = (Lines(saved, name), Lines(resumed, name));
            Assert.Equal(before, now.Take(before.Length));
            Assert.Equal(Steps(Path.Combine(resumed, name)).Distinct().Order(), Steps(Path.Combine(resumed, name)));
            Assert.Equal(lastStep, Steps(Path.Combine(resumed, name))[^1]);
            Assert.All(now, row => Assert.Equal(before[0].Count(','), row.Count(',')));
        }

        var listed = XElement.Load(Path.Combine(resumed, "solution.pvd")).Descendants("DataSet");
        Assert.Equal(NamesIn(resumed, "*.vtu"), listed.Select(entry => (string?)entry.Attribute("file")));

        static double[] Steps(string path) => [.. Rows(path).Select(row => row[1])];
    }

    [Theory]
    [MemberData(nameof(Unchanged))]
    public void ASampleGoesOnToWhatItsReleaseReached(string sample) =>
        AssertSameResults(Path.Combine(Root, sample, "reached"), Resume(sample, EndOf(sample)));

    [Theory]
    [MemberData(nameof(ChangedAfter))]
    public void ASampleGoesOnAsAnUnbrokenRunDoes(string sample) =>
        AssertSameResults(Run(sample, EndOf(sample)), Resume(sample, EndOf(sample)));

    /// <summary>
    /// The checkpoint differs from an unbroken run by what the old rule did. These flows are viscous, so that
    /// difference must not grow. The old rule itself, or one step too many, would end further away.
    /// </summary>
    [Theory]
    [MemberData(nameof(ChangedBefore))]
    public void ASampleStaysAsNearAnUnbrokenRunAsItsCheckpointWas(string sample)
    {
        var inherited = Distance(Saved(sample), Run(sample, StepsOf(sample)));
        var unbroken = Run(sample, EndOf(sample));

        Assert.InRange(Distance(Resume(sample, EndOf(sample)), unbroken), 0, inherited);
        Assert.True(Distance(Path.Combine(Root, sample, "reached"), unbroken) > 5 * inherited);
        Assert.True(Distance(Run(sample, EndOf(sample) + 1), unbroken) > 5 * inherited);
    }

    [Fact]
    public void ACheckpointOfFormat1StillOpens()
    {
        var folder = CopyToOutput("format-1");
        var saved = workspace.Summary();

        var outcome = workspace.RunFile(Path.Combine(folder, "case.toml"), "--resume", "--compare");
        Assert.Equal((Tool.Done, ""), (outcome.Code, outcome.Error));
        Assert.Contains("Resuming", outcome.Out);
        Func<JsonNode, JsonNode?>[] figures =
        [
            run => run["leaves"], run => run["leaf_updates"], run => run["seconds"], run => run["totals"]!["u"],
            run => run["probes"]!["wake"]!["u"], run => run["errors"]!["u"]!["perturbation"],
        ];
        Assert.All(figures, figure =>
            Assert.Equal((double)figure(saved)!, (double)figure(workspace.Summary())!, 1e-14));

        outcome = workspace.RunFile(
            Path.Combine(folder, "case.toml"), ["--resume", "--compare", .. Set("time.steps=9")]);
        Assert.Equal((Tool.Done, ""), (outcome.Code, outcome.Error));
        Assert.Equal(1 + 10, File.ReadLines(Path.Combine(folder, "series.csv")).Count());
    }

    [Fact]
    public void ACheckpointOfFormat2StillOpens()
    {
        var path = Path.Combine(CopyToOutput("format-2-auto"), "case.toml");
        var saved = workspace.Summary();

        var outcome = workspace.RunFile(path, "--resume");
        Assert.Equal((Tool.Done, ""), (outcome.Code, outcome.Error));
        Assert.Contains("Resuming", outcome.Out);
        Assert.Equal((long)saved["leaves"]!, (long)workspace.Summary()["leaves"]!);
        Assert.Equal((double)saved["totals"]!["u"]!, (double)workspace.Summary()["totals"]!["u"]!, 1e-16);

        // The saved mesh stands for the next step.
        workspace.RunFile(path, ["--resume", .. Set("time.steps=41")]);
        Assert.Equal((long)saved["leaf_updates"]! + (long)saved["leaves"]!, (long)workspace.Summary()["leaf_updates"]!);
    }

    [Theory]
    [InlineData("format-2-means")]
    [InlineData("format-3-means")]
    public void ACheckpointKeepsItsMeans(string sample)
    {
        var path = Path.Combine(CopyToOutput(sample), "case.toml");
        var saved = workspace.Summary();

        Assert.Contains("Resuming", workspace.RunFile(path, "--resume").Out);
        AssertSameFigures(saved["probes"], workspace.Summary()["probes"]);

        workspace.RunFile(path, ["--resume", .. Set("time.steps=120")]);
        var resumed = workspace.Finest("u_rms");
        workspace.RunFile(path, Set("time.steps=120"));
        Assert.Equal(workspace.Finest("u_rms"), resumed, (a, b) => Math.Abs(a - b) <= RoundOff);
    }

    [Theory]
    [InlineData("single", "")]
    [InlineData("double", "is in single precision, and the run goes on in double.")]
    public void ACheckpointOfFloatsGoesOnInEitherPrecision(string precision, string notice)
    {
        var path = Path.Combine(CopyToOutput("format-4-single"), "case.toml");
        var settings = Set("time.steps=120", $"mesh.precision={precision}");

        var outcome = workspace.RunFile(path, ["--resume", .. settings]);
        Assert.Contains("Resuming", outcome.Out);
        Assert.Equal(notice.Length == 0, outcome.Error.Length == 0);
        Assert.Contains(notice, outcome.Error);

        // The momentum is below 1e-6, on a density of 1.
        var resumed = workspace.Finest("qx");
        workspace.RunFile(path, settings);
        Assert.Equal(workspace.Finest("qx"), resumed, (a, b) => Math.Abs(a - b) <= RoundOff);
    }

    [Fact]
    public void ACheckpointKeepsItsExposureAndItsWarning()
    {
        var path = Path.Combine(CopyToOutput("format-2-tolerance"), "case.toml");
        var saved = workspace.Summary();

        var outcome = workspace.RunFile(path, ["--resume", .. Set("time.steps=120")]);
        Assert.Contains("Resuming", outcome.Out);
        Assert.EndsWith((string)saved["warnings"]![1]!, outcome.ErrorLines[^1]);

        var resumed = (long)workspace.Summary()["leaf_updates"]!;
        workspace.RunFile(path, Set("time.steps=120"));
        Assert.Equal((long)workspace.Summary()["leaf_updates"]!, resumed);
    }

    private static string Saved(string sample) => Path.Combine(Root, sample, "saved");

    private static int StepsOf(string sample) => (int)SummaryOf(Saved(sample))["steps"]!;

    private static int EndOf(string sample) => 3 * StepsOf(sample);

    private static JsonNode SummaryOf(string folder) =>
        JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "summary.json")))!;

    private static IEnumerable<string> NamesIn(string folder, string pattern) =>
        Directory.GetFiles(folder, pattern).Select(path => Path.GetFileName(path)).Order();

    private static IEnumerable<string> SeriesIn(string folder) => NamesIn(folder, "*.csv").Except(["finest.csv"]);

    private static string[] Lines(string folder, string name) => File.ReadAllLines(Path.Combine(folder, name));

    private static IEnumerable<double[]> Rows(string path) => File.ReadLines(path).Skip(1)
        .Select(line => Array.ConvertAll(line.Split(','), text => double.Parse(text, CultureInfo.InvariantCulture)));

    private static double[] Finest(string folder) =>
        [.. Rows(Path.Combine(folder, "finest.csv")).SelectMany(row => row)];

    private static double Distance(string folder, string other) =>
        Finest(folder).Zip(Finest(other), (a, b) => Math.Abs(a - b)).Sum();

    private static void AssertSameResults(string expected, string actual)
    {
        Assert.Equal(Finest(expected), Finest(actual), (a, b) => Math.Abs(a - b) <= RoundOff);
        foreach (var key in Results)
            AssertSameFigures(SummaryOf(expected)[key], SummaryOf(actual)[key]);
    }

    /// <summary>A later version may have more keys.</summary>
    private static void AssertSameFigures(JsonNode? expected, JsonNode? actual)
    {
        Assert.NotNull(expected);
        Assert.True(actual is not null, $"{expected.GetPath()} is missing.");
        switch (expected)
        {
            case JsonObject table:
                foreach (var (key, value) in table)
                    AssertSameFigures(value, actual[key]);
                break;
            case JsonArray list:
                foreach (var (index, value) in list.Index())
                    AssertSameFigures(value, actual[index]);
                break;
            default:
                var isSame = expected.AsValue().TryGetValue(out double number)
                    ? Math.Abs(number - (double)actual) <= RoundOff
                    : JsonNode.DeepEquals(expected, actual);
                Assert.True(isSame, $"{expected.GetPath()} is {actual}, and should be {expected}.");
                break;
        }
    }

    private static string Copy(string source, string target)
    {
        Directory.CreateDirectory(target);
        foreach (var name in NamesIn(source, "*"))
            File.Copy(Path.Combine(source, name), Path.Combine(target, name));
        return target;
    }

    private string CopyToOutput(string sample) => Copy(Path.Combine(Root, sample), workspace.PathOf("out"));

    /// <returns>The folder of the results.</returns>
    private string Resume(string sample, int steps)
    {
        var folder = Copy(Saved(sample), workspace.PathOf("resumed"));
        File.Delete(Path.Combine(folder, "summary.json"));
        File.Delete(Path.Combine(folder, "finest.csv"));

        Assert.Contains($": step {StepsOf(sample)}, t = ", Call(sample, steps, folder).Out);
        return folder;
    }

    /// <returns>The folder of the results of an unbroken run.</returns>
    private string Run(string sample, int steps)
    {
        var folder = workspace.PathOf($"unbroken-{steps}");
        Assert.Contains("starts afresh", Call(sample, steps, folder).Out);
        return folder;
    }

    private Outcome Call(string sample, int steps, string folder)
    {
        var wasCompared = SummaryOf(Saved(sample))["errors"]!.ToJsonString().Contains("perturbation");
        string[] compare = wasCompared ? ["--compare"] : [];
        var outcome = workspace.Call(
        [
            "run", Path.Combine(Root, sample, "case.toml"), "--out", folder, "--resume", .. compare,
            .. Set("output.picture=false", "output.finest=true", $"time.steps={steps}"),
        ]);
        Assert.Equal(Tool.Done, outcome.Code);

        // Version 0.1.0 kept no fingerprint of a table.
        var cannotTell = outcome.Out.Contains("Resuming") && sample == "0.1.0/drift-2d";
        Assert.Equal(cannotTell ? 1 : 0, outcome.ErrorLines.Length);
        Assert.All(outcome.ErrorLines, line => Assert.Contains("cannot tell whether initial.file has changed", line));
        return outcome;
    }
}
