using static MrLbm.Cli.Tests.Samples;

namespace MrLbm.Cli.Tests;

public sealed class RunTests : IDisposable
{
    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void TheSummaryDescribesTheRun()
    {
        var summary = workspace.Summarize(Box, Set("boundary.x=periodic"));

        Assert.Equal((16, 0.25), ((int)summary["steps"]!, (double)summary["time"]!));
        Assert.Equal(0.5, (double)summary["totals"]!["u"]!, 1e-13);
        Assert.InRange((int)summary["leaves"]!, 8, 127);
        Assert.Equal(100 * (1 - (double)summary["leaves"]! / 128), (double)summary["compression"]!, 1e-12);
        Assert.Equal(100 - (double)summary["leaf_updates"]! / 20.48, (double)summary["mean_compression"]!, 1e-12);
    }

    [Fact]
    public void SinglePrecisionIsAskedForByAKeyAndTheSummarySaysSo()
    {
        Assert.Equal("double", (string)workspace.Summarize(Channel)["precision"]!);
        var doubles = workspace.Finest("qx");

        Assert.Equal("single", (string)workspace.Summarize(Channel, Set("mesh.precision=single"))["precision"]!);
        Assert.NotEqual(doubles, workspace.Finest("qx"));
        Assert.Equal(doubles, workspace.Finest("qx"), (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public void TheFinestLevelReadsBackExactlyWithXRunningFastest()
    {
        workspace.Summarize(Channel);

        var @case = Case.Load(workspace.PathOf("case.toml"));
        using var simulation = @case.Start();
        simulation.Step(@case.Steps);
        Assert.Equal(simulation.ReadFinest().SelectMany(line => line.Moment(1).ToArray()), workspace.Finest("qx"));
        Assert.Equal(Enumerable.Range(0, 512).Select(cell => (cell % 32 + 0.5) / 16), workspace.Finest("x"));
        Assert.Equal(Enumerable.Range(0, 512).Select(cell => (cell / 32 + 0.5) / 16), workspace.Finest("y"));
    }

    [Fact]
    public void FacesObstaclesAndProbesMeanWhatTheyDoInAProgram()
    {
        var summary = workspace.Summarize(Channel);

        var inlet = Face.Inlet.With("qx", (point, time) => Math.Min(1, 10 * time) * point.Y * (1 - point.Y));
        var setup = new Setup(new(2, 4), new(0, 2, inlet, Face.Pressure.With("rho", 1)), new(0, 1, Face.Wall))
        {
            Obstacles = [new("post", point => double.Hypot(point.X - 0.6, point.Y - 0.5) - 0.16)],
        };
        var scheme = SchemeLoader.Load("navier-stokes-d2q9", "", "").Info
            .With(new Dictionary<string, double> { ["lambda"] = 10, ["nu"] = 0.05 });
        using var simulation = new Simulation(scheme, setup, (points, state) =>
        {
            state.Clear();
            state[..points.Count].Fill(1);
        });
        simulation.Step(60);

        Assert.True(simulation.Force("post")[0] > 0.01);
        Assert.Equal(simulation.Force("post")[0], (double)summary["forces"]!["post"]![0]!, 1e-12);
        foreach (var (field, value) in simulation.FieldNames.Zip(simulation.Sample(new Point(1.2, 0.25))))
            Assert.Equal(value, (double)summary["probes"]!["wake"]![field]!, 1e-11);
    }

    [Fact]
    public void ErrorsAreTheNormsOfTheFinestLevel()
    {
        var text = Box + """
            [exact]
            fan = "(x + 0.25) / t"
            u = "if(x < -0.25 || x > 0.25 + t / 2, 0, min(1, fan))"
            """;
        Assert.Equal(128, (int)workspace.Summarize(text, "--uniform")["leaves"]!);
        var uniform = workspace.Finest("u");
        var errors = workspace.Summarize(text, "--compare")["errors"]!["u"]!;
        var adaptive = workspace.Finest("u");
        var exact = workspace.Finest("x").Select(x => x is < -0.25 or > 0.375 ? 0 : Math.Min(1, 4 * x + 1)).ToArray();

        Assert.InRange((double)errors["perturbation"]!, 1e-12, 1e-3);
        Assert.Equal(Norm(adaptive, uniform), (double)errors["perturbation"]!, 1e-15);
        Assert.Equal(Norm(adaptive, exact), (double)errors["adaptive"]!, 1e-15);
        Assert.Equal(Norm(uniform, exact), (double)errors["reference"]!, 1e-15);

        static double Norm(double[] a, double[] b) => a.Zip(b, (p, q) => Math.Abs(p - q)).Sum() / 64;
    }

    [Fact]
    public void OnlyTheMomentsOfTheExactSolutionGetItsErrors()
    {
        var errors = workspace.Summarize(Channel, Set("exact.qy=2", "time.steps=0", "obstacle=[]"))["errors"]!;

        Assert.Equal("qy", Assert.Single(errors.AsObject()).Key);
        Assert.Equal(4, (double)Assert.Single(errors["qy"]!.AsObject()).Value!, 1e-13);
    }

    [Fact]
    public void SimulationsOnOtherCellsHaveNoDistance()
    {
        var path = workspace.Write("case.toml", Box);
        using Simulation first = Case.Load(path).Start(), second = Case.Load(path, ["domain.x=[0, 2]"]).Start();

        Assert.Throws<ArgumentException>(() => Errors.Between(first, second));
    }

    [Fact]
    public void AnExactSolutionThatIsNotFiniteDoesNotCostTheResults()
    {
        var outcome = workspace.Run(Box + "[exact]\nu = \"sqrt(x)\"");

        Assert.Equal(Tool.WrongInput, outcome.Code);
        Assert.StartsWith("case.toml:17: exact.u: it is NaN at x = -0.99", outcome.Error);
        Assert.Equal(16, (int)workspace.Summary()["steps"]!);
    }

    [Fact]
    public void ResultsDoNotDependOnTheThreads()
    {
        Assert.Equal(1, (int)workspace.Summarize(Channel, "--threads", "1")["threads"]!);
        var alone = workspace.Finest("qx");
        Assert.Equal(3, (int)workspace.Summarize(Channel, "--threads", "3")["threads"]!);
        Assert.Equal(alone, workspace.Finest("qx"));
    }

    [Fact]
    public void ARunThatDivergesFails()
    {
        var outcome = workspace.Run(Box, Set("initial.u=50 * sin(pi * x)", "time.end=10"));

        Assert.Equal(Tool.Failed, outcome.Code);
        Assert.Contains("step", outcome.Error);
    }

    [Fact]
    public void AFolderThatCannotBeMadeFailsBeforeTheRun()
    {
        workspace.Write("out", "mine");
        var outcome = workspace.Run(Box);

        Assert.Equal((Tool.Failed, ""), (outcome.Code, outcome.Out));
        Assert.Contains("out", outcome.Error);
        Assert.Equal("mine", File.ReadAllText(workspace.PathOf("out")));
    }

    [Fact]
    public void AWriteThatFailsLeavesTheEarlierFileWhole()
    {
        workspace.Write("summary.json", "earlier");

        Assert.ThrowsAny<IOException>(() => OutputFolder.WriteFile(workspace.PathOf("summary.json"), stream =>
        {
            stream.Write("la"u8);
            throw new IOException("No space left on device");
        }));
        Assert.Equal("earlier", File.ReadAllText(Assert.Single(Directory.GetFiles(workspace.Folder))));
    }
}
