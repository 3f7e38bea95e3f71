using static MrLbm.Cli.Tests.Samples;

namespace MrLbm.Cli.Tests;

/// <summary>Runs every example at a small level. The flows have <see cref="FlowExampleTests"/>.</summary>
public sealed class ExampleTests : IDisposable
{
    private static readonly Dictionary<string, Pin> Pins = new()
    {
        ["blast-3d"] = new(5, "rho", 0.1286317338, 1.436816e-6, null, "mesh.epsilon=1e-3"),
        ["heat"] = new(6, "u", 0.1772453851, 7.233449e-7, 1.486507e-4, "mesh.epsilon=1e-6"),
        ["lax-liu-12"] = new(6, "rho", 1.0147261270, 9.910368e-5, null, "mesh.epsilon=1e-3"),
        ["lax-liu-3"] = new(6, "rho", 0.9362117769, 2.524731e-4, null, "mesh.epsilon=1e-3", "parameters.s_rho=1.9"),
        ["sod"] = new(7, "rho", 1.1249999976, 1.499109e-5, 1.339558e-2, "mesh.epsilon=1e-4"),
        ["paper/dam-break-d1q3"] = new(7, "h", 3.0000000000, 4.517596e-6, 6.752059e-3),
        ["paper/dam-break-d1q5"] = new(7, "h", 3.0000000000, 2.533472e-6, 7.977707e-3),
        ["paper/test-1"] = new(7, "u", 0.3963327298, 1.439078e-4, 3.547661e-3),
        ["paper/test-2"] = new(7, "u", 1.0000000000, 7.295441e-6, 3.690172e-2),
        ["paper/test-3"] = new(7, "u", 2.8007812500, 2.073355e-5, 6.442283e-3),
        ["paper/test-4"] = new(7, "u", 1.0000000000, 1.780319e-5, 1.916067e-2),
        ["paper/test-5"] = new(7, "u", 1.0000000000, 3.093219e-4, 7.143542e-3),
    };

    private readonly Workspace workspace = new();

    public static TheoryData<string> Names => [.. Example.All.Select(example => example.Name)
        .Where(name => name.Split('/')[0] is not ("flows" or "Library")).Union(Pins.Keys)];

    public void Dispose() => workspace.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void AnExampleGivesItsPinnedResults(string name)
    {
        Assert.True(Pins.TryGetValue(name, out var pin), $"examples/{name}.toml has no pin. Add one above.");

        var summary = workspace.Summarize(
            Example.Named(name).Text,
            ["--compare", "--threads", "1", .. Set([$"mesh.max_level={pin.Level}", .. pin.Settings])]);

        var errors = summary["errors"]![pin.Moment]!;
        Assert.Equal(pin.Total, (double)summary["totals"]![pin.Moment]!, 1e-10);
        Assert.Equal(pin.Perturbation, (double)errors["perturbation"]!, 1e-6 * pin.Perturbation);
        Assert.Equal(pin.Reference ?? 0, (double?)errors["reference"] ?? 0, 1e-6 * pin.Reference ?? 0);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void AnExampleKeepsItsToleranceWithoutAWarning(string name)
    {
        var outcome = workspace.Run(
            Example.Named(name).Text,
            ["--compare", .. Set($"mesh.max_level={Pins[name].Level}", "mesh.adapt=every-step")]);

        Assert.Equal((Tool.Done, ""), (outcome.Code, outcome.Error));
        var tolerance = Case.Load(workspace.PathOf("case.toml")).Setup.Mesh.Tolerance;
        Assert.Equal(name.StartsWith("paper/", StringComparison.Ordinal), tolerance is null);
        Assert.All(workspace.Summary()["errors"]!.AsObject(), moment =>
            Assert.InRange((double?)moment.Value!["share"] ?? 0, 0, 5 * tolerance ?? 0));
    }

    [Theory]
    [InlineData("lax-liu-3", 9, 150)]
    [InlineData("sod", 14, 2000)]
    public void AnExampleOnAFineMeshKeepsItsTreeAndTheErrorOfEveryStep(string name, int level, int steps)
    {
        string[] options = ["--compare", .. Set($"mesh.max_level={level}", $"time.steps={steps}")];
        var auto = workspace.Summarize(Example.Named(name).Text, options);
        var everyStep = workspace.Summarize(Example.Named(name).Text, [.. options, .. Set("mesh.adapt=every-step")]);

        Assert.Equal(0, (int)auto["uniform_steps"]!);
        Assert.InRange(
            (double)auto["errors"]!["rho"]!["perturbation"]!,
            1e-9,
            (double)everyStep["errors"]!["rho"]!["perturbation"]!);
    }

    [Fact]
    public void ARunSaysWhenItUsesTheUniformLattice()
    {
        var outcome = workspace.Run(Example.Named("sod").Text);

        Assert.Contains("From step 0 on, adapting does not pay", outcome.Out);
        Assert.Equal((int)workspace.Summary()["steps"]!, (int)workspace.Summary()["uniform_steps"]!);
    }

    /// <summary>The results of the paper's method, with some settings.</summary>
    private sealed record Pin(
        int Level, string Moment, double Total, double Perturbation, double? Reference, params string[] Settings);
}
