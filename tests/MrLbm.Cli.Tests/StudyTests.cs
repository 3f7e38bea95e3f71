using System.Globalization;
using nietras.SeparatedValues;
using static MrLbm.Cli.Tests.Samples;

namespace MrLbm.Cli.Tests;

public sealed class StudyTests : IDisposable
{
    private static readonly string Pulse = Example.Named("paper/test-1").Text.Replace("max_level = 9", "max_level = 7");

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void AGridGivesWhatSingleRunsGive()
    {
        Study(Pulse, "parameters.s=1,1.5", "mesh.epsilon=1e-3,1e-4");
        var (rows, history) = (Rows("study.csv"), Rows("history.csv"));
        var single = workspace.Summarize(Pulse, ["--compare", .. Set("parameters.s=1", "mesh.epsilon=1e-4")]);

        Assert.Equal(["1", "1", "1.5", "1.5"], rows.Select(row => row["parameters.s"]));
        foreach (var error in new[] { "perturbation", "adaptive", "reference" })
            Assert.Equal((double)single["errors"]!["u"]![error]!, Number(rows[1][error]));
        Assert.Equal((double)single["mean_compression"]!, Number(rows[1]["mean_compression"]));
        Assert.Equal(4 * 52, history.Count);
        Assert.All(history[^1].Keys, column => Assert.Equal(rows[^1][column], history[^1][column]));
    }

    [Fact]
    public void TheLargestEpsilonBelowATenthOfTheErrorIsChosen()
    {
        var outcome = Study(Pulse, "mesh.epsilon=1e-5,1e-2,1e-4,1e-3");
        var rows = Rows("study.csv");

        Assert.Equal([true, false, true, false], rows.Select(row => Number(row["ratio"]) > 10));
        Assert.Equal("1e-4", rows.Single(row => row["chosen"] == "true")["mesh.epsilon"]);
        Assert.Contains("epsilon = 1e-4 is the largest that keeps delta below a tenth of E. It saves "
            + $"{Number(rows[2]["mean_compression"]):F1} %", outcome.Out);
        Assert.Contains("Try smaller ones", Study(Pulse, "mesh.epsilon=1e-1,1e-2").Out);
    }

    [Fact]
    public void AStudySaysWhenItsRunsLeftTheAdaptedMesh()
    {
        Assert.Contains(
            "1 of 2 runs took steps on the uniform lattice", Study(Pulse, "mesh.adapt=auto,every-step").Out);
        Assert.DoesNotContain("uniform lattice", Study(Pulse, "mesh.min_level=2,7").Out);
    }

    // 51 steps: the coarser level cannot reach the end, and a step's difference in time would spoil the estimate.
    [Fact]
    public void TwoLevelsEstimateTheErrorOfAFirstOrderScheme()
    {
        Study(Pulse, "mesh.epsilon=1e-4");
        var exact = Rows("study.csv")[0];
        Study(Pulse[..Pulse.IndexOf("[exact]", StringComparison.Ordinal)], "mesh.epsilon=1e-4");
        var estimated = Rows("study.csv")[0];

        Assert.Equal(("51", "true"), (estimated["steps"], estimated["reference_is_estimated"]));
        Assert.InRange(Number(estimated["reference"]) / Number(exact["reference"]), 0.9, 1.1);
    }

    [Fact]
    public void TheHeatEquationIsOfSecondOrder()
    {
        var outcome = Study(Example.Named("heat").Text, "mesh.max_level=6,4");

        Assert.Equal(2, Number(Rows("study.csv")[0]["reference_order"]), 0.05);
        Assert.Contains("observed order of u", outcome.Out);
    }

    [Fact]
    public void ARunThatFailsCostsNoOther()
    {
        var outcome = Study(Box, "initial.u=100 * (x < 0), log(x), x < 0");

        Assert.Equal(Tool.Done, outcome.Code);
        Assert.Equal(["diverged", "failed", "done"], Rows("study.csv").Select(row => row["status"]));
        Assert.Contains("2 of 3 runs failed", outcome.Error);
        Assert.Equal(Tool.Failed, Study(Box, "initial.u=100 * (x < 0)").Code);
    }

    [Fact]
    public void ValuesKeepTheirCommasAndStayText()
    {
        Study(Box, "domain.x=[-1, 1],[-2, 1]", "initial.u=-min(x, 0) / 4, \"max(x, 0)\", -0.5");
        var rows = Rows("study.csv");

        Assert.Equal(["[-1, 1]", "[-2, 1]"], rows.Select(row => row["domain.x"]).Distinct());
        Assert.Equal(["'-min(x, 0) / 4", "\"max(x, 0)\"", "-0.5"], rows.Take(3).Select(row => row["initial.u"]));
    }

    [Theory]
    [InlineData("write TABLE.KEY=V1,V2", "mesh.epsilon")]
    [InlineData("write TABLE.KEY=V1,V2", "mesh.epsilon=1e-3,")]
    [InlineData("1e-3 is there twice", "mesh.epsilon=1e-3, 1e-3")]
    [InlineData("is given twice", "mesh.epsilon=1e-3", "mesh.epsilon=1e-4")]
    [InlineData("--vary mesh.epsilom=1: mesh.epsilom is not a key. Did you mean epsilon?", "mesh.epsilom=1")]
    [InlineData("--vary mesh.stencil=9: mesh.stencil", "mesh.stencil=1,9")]
    public void AMistakeIsHeardBeforeAnyRun(string expected, params string[] vary)
    {
        var outcome = Study(Box, vary);

        Assert.Equal(Tool.WrongInput, outcome.Code);
        Assert.Contains(expected, outcome.Error);
        Assert.False(Directory.Exists(workspace.PathOf("study")));
    }

    [Fact]
    public void ThePlotsAreThoseOfTheLatestStudy()
    {
        string[] command = ["study", workspace.Write("case.toml", Box), "--out", workspace.PathOf("study")];

        workspace.Call([.. command, "--vary", "mesh.epsilon=0,1e-3", "--vary", "parameters.lambda=0.01,1"]);
        Assert.Equal(["epsilon.png", "errors.png", "history.png"], Pictures());
        workspace.Call([.. command, "--vary", "mesh.min_level=6", "--vary", "time.steps=0,1"]);
        Assert.Equal(["errors.png", "history.png"], Pictures());

        IEnumerable<string?> Pictures() =>
            Directory.GetFiles(workspace.PathOf("study"), "*.png").Select(Path.GetFileName).Order();
    }

    internal static List<Dictionary<string, string>> ReadCsv(string path)
    {
        using var reader = Sep.New(',').Reader(options => options with { Unescape = true }).FromFile(path);
        var rows = new List<Dictionary<string, string>>();
        foreach (var row in reader)
        {
            rows.Add([]);
            foreach (var column in reader.Header.ColNames)
                rows[^1][column] = row[column].ToString();
        }

        return rows;
    }

    internal static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private List<Dictionary<string, string>> Rows(string name) => ReadCsv(workspace.PathOf($"study/{name}"));

    private Outcome Study(string text, params string[] vary) => workspace.Call(
    [
        "study", workspace.Write("case.toml", text), "--out", workspace.PathOf("study"), "--threads", "1",
        .. Set("output.picture=false"), .. vary.SelectMany(values => new[] { "--vary", values }),
    ]);
}
