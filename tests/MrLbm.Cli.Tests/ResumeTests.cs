using System.Text.Json.Nodes;
using static MrLbm.Cli.Tests.Samples;

namespace MrLbm.Cli.Tests;

/// <summary>What is left of a run that does not go to its end at once.</summary>
public sealed class ResumeTests : IDisposable
{
    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void ARunThatIsSteadyInSinglePrecisionGoesOnToTheToleranceInDouble()
    {
        const string Rod = """
            scheme = "heat-d1q3"
            parameters = { kappa = 0.005 }
            domain = { x = [0, 1] }
            mesh = { min_level = 5, max_level = 5 }
            boundary = { x_min = { type = "wall", u = 1 }, x_max = { type = "wall", u = 0 } }
            initial = { u = 0 }
            time = { end = 5000, steady = 1e-13 }
            output = { checkpoint_every = 5000 }
            """;
        var first = workspace.Summarize(Rod, Set("mesh.precision=single"));
        Assert.Equal(("steady", 1), ((string)first["status"]!, first["warnings"]!.AsArray().Count));

        var second = workspace.Summarize(Rod, "--resume");
        Assert.Equal("steady", (string)second["status"]!);
        Assert.DoesNotContain("called steady", second["warnings"]!.ToJsonString());
        var line = workspace.Finest("x").Select(x => 1 - x);
        Assert.Equal(line, workspace.Finest("u"), (a, b) => Math.Abs(a - b) < 1e-11);
    }

    [Fact]
    public void ARunGoesOnToALaterEndWithOtherThreads()
    {
        var whole = workspace.Summarize(Channel, "--compare", "--threads", "1");
        var (finest, series) = (Read("finest.csv"), Read("series.csv"));
        Directory.Delete(workspace.PathOf("out"), recursive: true);

        var first = workspace.Run(
            Channel, ["--compare", "--resume", .. Set("time.steps=25", "output.checkpoint_every=1")]);
        var second = workspace.Run(Channel, "--compare", "--resume", "--threads", "2");

        Assert.Contains("starts afresh", first.Out);
        Assert.Contains("step 25", second.Out);
        Assert.Equal((finest, series), (Read("finest.csv"), Read("series.csv")));
        foreach (var key in new[] { "leaf_updates", "errors", "forces", "force_statistics", "probes" })
            Assert.True(JsonNode.DeepEquals(whole[key], workspace.Summary()[key]), key);
    }

    [Theory]
    [InlineData("mesh.epsilon=1e-2", "mesh.epsilon was 0.0001, and is now 0.01")]
    [InlineData("boundary.x_min.qx=y", "boundary.x_min.qx was min(1, 10 * t) * y * (1 - y), and is now y")]
    [InlineData("initial.rho=2", "initial.rho was 1, and is now 2")]
    [InlineData("time.steps=3", "already at step 5")]
    [InlineData("obstacle.post.shape=abs(x - 1) - 0.1", "obstacle.post.shape was")]
    public void AChangedCaseIsRefusedAndNothingIsTouched(string setting, string message)
    {
        workspace.Summarize(Channel, Set("time.steps=5", "output.checkpoint_every=1"));
        var before = Files();
        var outcome = workspace.Run(Channel, ["--resume", .. Set(setting)]);

        Assert.Equal(Tool.WrongInput, outcome.Code);
        Assert.Contains(message, outcome.Error);
        Assert.Equal(before, Files());

        string[] Files() => [.. Directory.GetFiles(workspace.PathOf("out")).Order().Select(File.ReadAllText)];
    }

    [Fact]
    public void ARunThatResumesOnTheUniformLatticeNamesNoChange()
    {
        string[] settings = [.. Set("mesh.adapt=auto", "output.checkpoint_every=1"), "--resume"];
        Assert.Contains("From step 0 on", workspace.Run(Box, settings).Out);

        var outcome = workspace.Run(Box, [.. settings, .. Set("time.end=0.9")]);
        Assert.Contains("Resuming", outcome.Out);
        Assert.DoesNotContain("From step", outcome.Out);
    }

    [Fact]
    public void ARunThatDivergesLeavesASoundState()
    {
        var outcome = workspace.Run(
            Box, Set("boundary.x_min={ type = \"fixed\", u = \"if(t < 1, 0, 50)\" }", "time.end=9"));

        Assert.Equal(Tool.Failed, outcome.Code);
        Assert.Matches(@"after step \d+ .* at x = -0\.\d+\. Likely cause: lambda", outcome.Error);
        Assert.Equal("diverged", (string?)workspace.Summary()["status"]);
        Assert.InRange((int)workspace.Summary()["steps"]!, 60, 64);
        Assert.All(workspace.Finest("u"), value => Assert.InRange(value, -1, 2));
        Assert.DoesNotContain("NaN", Read("series.csv"));
        Assert.Contains($"{(int)workspace.Summary()["steps"]!:D9}.vtu", Read("solution.pvd"));
    }

    [Fact]
    public void AStateThatIsFiniteButHasExplodedIsNotSound()
    {
        var path = Path.Combine(Workspace.Repository, "examples/lax-liu-3.toml");
        var outcome = workspace.RunFile(path, Set("mesh.max_level=7", "parameters.lambda=2.5"));

        Assert.Equal(Tool.Failed, outcome.Code);
        Assert.InRange((int)workspace.Summary()["steps"]!, 4, 40);
        Assert.All(workspace.Finest("E"), value => Assert.InRange(value, -100, 100));
    }

    [Fact]
    public void ASteadyRunStopsAndStaysStoppedWhenItIsResumed()
    {
        string[] options = [.. Set("time.end=100", "time.steady=1e-8", "output.checkpoint_every=1"), "--resume"];
        var steps = (int)workspace.Summarize(Box.Replace("1, 0)", "1, 0.5)"), options)["steps"]!;
        var again = workspace.Summarize(Box.Replace("1, 0)", "1, 0.5)"), options);

        Assert.InRange(steps, 128, 1000);
        Assert.Equal(("steady", steps), ((string?)again["status"], (int)again["steps"]!));
    }

    private string Read(string name) => File.ReadAllText(workspace.PathOf($"out/{name}"));
}
