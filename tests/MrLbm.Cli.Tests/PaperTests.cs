using static MrLbm.Cli.Tests.Samples;
using static MrLbm.Cli.Tests.StudyTests;

namespace MrLbm.Cli.Tests;

/// <summary>The paper's results at its own level, against those of the method on dense arrays.</summary>
public sealed class PaperTests : IDisposable
{
    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData(1, 98.5, 58.3, 35.01, 19.29, 8.275)]
    [InlineData(2, 1602.0, 2143.0, 2870.0, 2298.0, 1180.0)]
    [InlineData(3, 58.55, 37.16, 22.87, 12.74, 5.792)]
    [InlineData(4, 449.2, 529.4, 528.9, 243.7, 275.5)]
    [InlineData(5, 39.18, 25.62, 16.68, 15.26, 20.45)]
    public void TheRatiosOfTheErrorsAreThoseOfTheDefinition(int test, params double[] expected)
    {
        var path = workspace.Write("case.toml", Example.Named($"paper/test-{test}").Text);
        var rates = Variation.Parse("parameters.s=0.75,1,1.25,1.5,1.75");
        var sweep = new Sweep(settings => Case.Load(path, [.. settings], "1"), [rates]) { OverTime = _ => false };

        var runs = sweep.Run(new Terminal(TextWriter.Null, TextWriter.Null), CancellationToken.None).Last().Runs;

        Assert.All(expected.Index(), ratio =>
            Assert.Equal(ratio.Item, 1 / Study.WorstShare(runs[ratio.Index])!.Value, 1e-3 * ratio.Item));
    }

    [Fact]
    public void OnlyTheReconstructedCollisionKeepsTheHatBelowEpsilon()
    {
        Paper("collisions");
        var shares = ReadCsv(workspace.PathOf("out/collisions/study.csv")).ToLookup(
            row => row["mesh.collision"], row => Number(row["perturbation"]) / Number(row["mesh.epsilon"]));

        Assert.Equal([0.12, 0.17, 0.25, 0.33], shares["reconstructed"].Take(1..5).Select(s => Math.Round(s, 2)));
        Assert.Equal([0.62, 1.26, 2.94, 15.6], shares["leaves"].Take(1..5).Select(s => Math.Round(s, s < 10 ? 2 : 1)));
    }

    [Fact]
    public void AnExampleThatUsesAutoIsStudiedWithThePapersMethod()
    {
        Paper("sod", Set("mesh.max_level=6"));
        var rows = ReadCsv(workspace.PathOf("out/sod/study.csv")).Where(row => row["mesh.epsilon"] == "1e-2").ToList();
        Assert.NotEmpty(rows);
        Assert.All(rows, row => Assert.InRange(Number(row["mean_compression"]), 20, 100));
    }

    [Fact]
    public void TheBoxStaysBelowEpsilonDownToTheSmallest()
    {
        Paper("test-4", Set("mesh.max_level=7"));
        var rows = ReadCsv(workspace.PathOf("out/test-4/study.csv")).ToList();

        Assert.Equal(1e-12, rows.Min(row => Number(row["mesh.epsilon"])));
        Assert.All(rows, row => Assert.InRange(Number(row["perturbation"]), 0, Number(row["mesh.epsilon"])));
        Assert.False(File.Exists(workspace.PathOf("out/test-4/growth.png")));
    }

    [Fact]
    public void APartDrawsEveryPictureOfThePaper()
    {
        Paper("dam-break-d1q3", [.. Set("mesh.max_level=5"), .. Set("output.picture=true")]);

        var pictures = Directory.GetFiles(workspace.PathOf("out/dam-break-d1q3"), "*.png");
        Assert.Equal(
            ["epsilon", "errors", "growth", "history", "ratios", "solution"],
            pictures.Select(Path.GetFileNameWithoutExtension).Order());
    }

    [Fact]
    public void TheDiagramsAreAPartOfTheirOwn()
    {
        Paper(Diagrams.PartName);

        var pictures = Directory.GetFiles(workspace.PathOf("out/diagrams"), "*.png");
        Assert.Equal(["prediction", "projection", "step"], pictures.Select(Path.GetFileNameWithoutExtension).Order());
    }

    [Fact]
    public void TheBoundTouchesThePerturbationFromAbove()
    {
        var path = workspace.Write("case.toml", Example.Named("paper/test-4").Text);
        var sweep = new Sweep(settings => Case.Load(path, [.. settings], "1"), [Variation.Parse("mesh.max_level=7")]);
        var run = sweep.Run(new Terminal(TextWriter.Null, TextWriter.Null), CancellationToken.None).Last().Runs[0];

        var factor = HistoryPlots.BoundFactor(run, "u");

        // With a lattice velocity of 1, a step takes dx.
        var shares = run.History.Select(point =>
            point.Errors[0].Perturbation!.Value / (factor * run.Mesh.Epsilon * (point.Time / run.Mesh.Dx + 1)));
        Assert.Equal(1, shares.Max(), 1e-12);
    }

    [Fact]
    public void APartSetsTheEpsilonOfAnExampleThatIsNotThePapersOwn() => Assert.All(
        PaperPart.All.Where(part => !part.Example.StartsWith("paper/", StringComparison.Ordinal)),
        part => Assert.Contains(
            part.Settings, setting => setting.StartsWith($"{Variation.Epsilon}=", StringComparison.Ordinal)));

    [Fact]
    public void DetailsFallAsTheSmoothnessSays()
    {
        var path = workspace.Write("case.toml", Example.Named("paper/test-1").Text);

        var decays = DetailDecay.Measure(settings => Case.Load(path, [.. settings], "1"));

        Assert.Equal([8, 2, Math.Sqrt(2), 1, 32, 2, Math.Sqrt(2), 1], decays.Select(decay => decay.Expected));
        Assert.All(decays, decay => Assert.Equal(decay.Expected, decay.Observed, 0.01 * decay.Expected));
    }

    [Fact]
    public void EveryPartIsASoundCase()
    {
        foreach (var part in PaperPart.All)
        {
            var path = workspace.Write("case.toml", Example.Named(part.Example).Text);
            Assert.Empty(new Sweep(
                settings => Case.Load(path, [.. part.Settings, .. part.Picture, .. settings]),
                [.. part.Vary.Select(Variation.Parse)]).Warnings);
        }
    }

    [Fact]
    public void TheTablesSetOurValuesBesideThePapers()
    {
        var results = Paper("test-2", "--only", "sod", "--set", "mesh.max_level=5");
        var ours = ReadCsv(workspace.PathOf("out/test-2/study.csv")).First(row => row["mesh.epsilon"] == "1e-4");

        Assert.Contains("| II | paper | 1860 | 2310 | 2620 | 2440 | 1210 |\n"
            + $"| II | MrLbm | {Number(ours["ratio"]):g4} |", results);
        Assert.Contains("| sod | 1.75 |", results);
        Assert.Contains("Did you mean sod?", workspace.Call("paper", "--only", "sode").Error);
    }

    private string Paper(string part, params string[] options)
    {
        var outcome = workspace.Call(
        [
            "paper", "--only", part, "--out", workspace.PathOf("out"), "--threads", "1",
            .. Set("output.picture=false"), .. options,
        ]);
        Assert.Equal((Tool.Done, ""), (outcome.Code, outcome.Error));
        return File.ReadAllText(workspace.PathOf("out/results.md"));
    }
}
