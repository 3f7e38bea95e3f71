using static MrLbm.Cli.Tests.Samples;

namespace MrLbm.Cli.Tests;

/// <summary>The tolerance and the warnings of a run, as the tool shows them.</summary>
public sealed class ErrorControlTests : IDisposable
{
    private const string Slit = """
        scheme = "navier-stokes-d2q9"
        parameters = { lambda = 1, nu = 0.125, gx = 1e-7 }
        domain = { x = [0, 8], y = [0, 32] }
        boundary = { x = "periodic", y = "wall" }
        initial = { rho = 1, qx = 0, qy = 0 }
        time.end = 12000
        [mesh]
        unit = 8
        min_level = 0
        max_level = 3

        """;

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData("auto")]
    [InlineData("every-step")]
    public void AToleranceGivesASlitItsPermeability(string adapt)
    {
        var summary = workspace.Summarize(Slit + "tolerance = 1e-3", ["--compare", .. Set($"mesh.adapt={adapt}")]);

        // The parabola, summed over the centres of the cells.
        var expected = 8 * 1e-7 / 0.125 * (Math.Pow(32, 3) / 12 + 32.0 / 24);
        Assert.Equal(expected, (double)summary["totals"]!["qx"]!, 1e-4 * expected);
        Assert.InRange((double)summary["errors"]!["qx"]!["share"]!, 0, 1e-3);
        Assert.Empty(summary["warnings"]!.AsArray());
    }

    [Fact]
    public void AWarningIsPrintedAndKeptAcrossAResume()
    {
        var first = workspace.Run(Slit, Set("output.checkpoint_every=1e9"));
        Assert.Equal(Tool.Done, first.Code);
        Assert.StartsWith("case.toml:7: warning: the mesh cannot see this flow", Assert.Single(first.ErrorLines));
        Assert.EndsWith(first.ErrorLines[0], (string)Assert.Single(workspace.Summary()["warnings"]!.AsArray())!);
        Assert.Contains("the mesh cannot see this flow", File.ReadAllText(workspace.PathOf("out/report.html")));

        var second = workspace.Run(Slit, ["--resume", .. Set("time.end=12001")]);
        Assert.Equal(first.Error, second.Error);
        Assert.Single(workspace.Summary()["warnings"]!.AsArray());
    }

    [Fact]
    public void TheRateThatAnUnstableRunNamesIsStable()
    {
        var text = Example.Named("lax-liu-3").Text;
        var outcome = workspace.Run(text, Set("mesh.max_level=5", "parameters.s_rho=1.9"));
        var warning = Assert.Single(outcome.ErrorLines);
        Assert.Contains("grows by 2.81 % a step", warning);
        Assert.EndsWith("It is stable with s_rho = 1.75.", warning);
        Assert.Empty(workspace.Run(text, Set("mesh.max_level=5", "parameters.s_rho=1.75")).Error);
    }

    [Theory]
    [InlineData("tolerance = 1", "case.toml:11: mesh.tolerance: 1 is out of range")]
    [InlineData("tolerance = -1e-3", "is out of range")]
    [InlineData("tolerance = 1e-3\nepsilon = 1e-4", "it takes the place of epsilon, which is given too")]
    public void AWrongToleranceIsRefused(string lines, string message)
    {
        var outcome = workspace.Run(Slit + lines);
        Assert.Equal(Tool.WrongInput, outcome.Code);
        Assert.Contains(message, outcome.Error);
    }

    [Fact]
    public void SettingOneThresholdDropsTheOther()
    {
        var tolerant = Case.Load(workspace.Write("a.toml", Slit + "epsilon = 1"), ["mesh.tolerance=1e-2"]).Setup.Mesh;
        var plain = Case.Load(workspace.Write("b.toml", Slit + "tolerance = 0.1"), ["mesh.epsilon=1e-2"]).Setup.Mesh;
        Assert.Equal((1e-2, Adapt.Auto), (tolerant.Tolerance, tolerant.Adapt));
        Assert.Equal((null, 1e-2, Adapt.EveryStep), (plain.Tolerance, plain.Epsilon, plain.Adapt));
    }

    [Fact]
    public void AStudyChoosesATolerance()
    {
        var path = workspace.Write("sod.toml", Example.Named("sod").Text);
        string[] study = ["study", path, "--out", workspace.PathOf("out")];
        string[] tolerances = ["--vary", "mesh.tolerance=1e-2,1e-3,1e-4"];
        var outcome = workspace.Call([.. study, .. tolerances, .. Set("mesh.adapt=every-step")]);
        Assert.Contains("tolerance = 1e-3 is the largest that keeps delta below a tenth of E.", outcome.Out);
        Assert.True(File.Exists(workspace.PathOf("out/tolerance.png")));

        var both = workspace.Call([.. study, .. tolerances, "--vary", "mesh.epsilon=1e-3,1e-4"]);
        Assert.Equal(Tool.WrongInput, both.Code);
    }
}
