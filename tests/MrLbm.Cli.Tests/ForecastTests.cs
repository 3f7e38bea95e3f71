using System.Text.RegularExpressions;

namespace MrLbm.Cli.Tests;

public sealed class ForecastTests : IDisposable
{
    private static readonly string Examples = Path.Combine(Workspace.Repository, "examples");

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void NoExampleRaisesAnAlarm() => Assert.All(
        Directory.GetFiles(Examples, "*.toml", SearchOption.AllDirectories), path => Assert.Empty(Of(path).Warnings));

    [Fact]
    public void NoExampleStartsFromAnUnstableState() => Assert.All(
        Directory.GetFiles(Examples, "*.toml", SearchOption.AllDirectories), path =>
        {
            using var simulation = Case.Load(path).Start();
            Assert.Empty(simulation.Warnings);
        });

    [Fact]
    public void ARunWarnsOfASlowLatticeAndTheValueThatItNamesWorks()
    {
        var sod = Path.Combine(Examples, "sod.toml");
        var outcome = workspace.RunFile(sod, Samples.Set("parameters.lambda=1"));
        Assert.Contains("warning: lambda = 1 is below the wave speed 1.18 of the initial state", outcome.ErrorLines[0]);
        Assert.Equal(Tool.Failed, outcome.Code);

        var advice = Regex.Match(outcome.Error, @"lambda = (\S+) would do").Groups[1].Value;
        Assert.Contains($"It is stable with lambda = {advice}.", outcome.Error);
        var advised = workspace.RunFile(sod, Samples.Set($"parameters.lambda={advice}"));
        Assert.Equal((Tool.Done, ""), (advised.Code, advised.Error));
    }

    [Fact]
    public void AWaveAtExactlyLambdaIsNoCauseForAlarm()
    {
        var forecast = Of(workspace.Write("box.toml", Samples.Box));
        Assert.Equal(1, forecast.WaveSpeed, 1e-6);
        Assert.Empty(forecast.Warnings);
        Assert.Null(forecast.Mach);
    }

    [Theory]
    [InlineData("lax-liu-3.toml", "parameters.lambda=2.5", "up to the speed 1.77, which is below the wave speed 2.09")]
    [InlineData("lax-liu-3.toml", "initial.p=if(abs(x - 0.3) < 0.005, 100, 1)", "speed 33.1 of the initial state")]
    [InlineData("sod.toml", "boundary.x_min={type='fixed',rho=1,q=3,E=7}", "4.18 of boundary.x_min at x = -1")]
    [InlineData("flows/cavity.toml", "parameters.lambda=4", "Mach number is 0.433, for the speed 1 of boundary.y_max")]
    [InlineData("flows/cavity.toml", "parameters.lambda=4", "lambda = 9.9 would do")]
    [InlineData("flows/cylinder.toml", "parameters.lambda=1", "is 0.52, for the speed 0.3 of boundary.x_min")]
    [InlineData("flows/cavity.toml", "parameters.nu=2e-4", "has the Reynolds number 39.1")]
    [InlineData("flows/cavity.toml", "parameters.nu=1e-5", "so close to 2")]
    [InlineData("flows/cavity.toml", "parameters.nu=1", "inaccurate")]
    public void TroubleIsNamed(string example, string setting, string message) =>
        Assert.Contains(message, Assert.Single(Of(Path.Combine(Examples, example), setting).Warnings).Message);

    [Fact]
    public void AFlowPrintsItsMachNumberAndItsRates()
    {
        var outcome = workspace.Run(Samples.Channel);
        Assert.Contains("Mach number 0.0431; relaxation rates even = 1.3514, odd = 0.78049", outcome.Out);
        Assert.Empty(outcome.Error);
    }

    [Fact]
    public void TheInsideOfAnObstacleDoesNotCount() => Assert.Empty(Of(
        workspace.Write("case.toml", Samples.Channel), "initial.qx=99 * ((x - 0.6)^2 + (y - 0.5)^2 < 0.01)").Warnings);

    [Fact]
    public void TheLargestLatticeTakesOnlyASample()
    {
        var (@case, points) = (Case.Load(Path.Combine(Examples, "blast-3d.toml"), ["mesh.max_level=12"]), 0);
        var forecast = new Forecast(@case.Scheme, @case.Setup, Counted, end: 1);
        Assert.Equal(Math.Sqrt(1.4), forecast.WaveSpeed, 1e-5);
        Assert.InRange(points, 1, 20_000);

        void Counted(Points some, Span<double> conserved)
        {
            points += some.Count;
            @case.Initial(some, conserved);
        }
    }

    [Fact]
    public void AStiffSourceDoesNotChangeTheWaveSpeed()
    {
        workspace.Write("Shift.cs", Samples.ShiftScheme.Replace("\"1\")]\n[R", "\"1\", Source = \"-500 * u\")]\n[R"));
        Assert.Equal(0.7, Of(workspace.Write("case.toml", Samples.Shift), "parameters.c=0.7").WaveSpeed, 1e-6);
    }

    // In lattice units, with other names and no Axis. A pressure that is not linear makes it shallow water.
    [Theory]
    [InlineData("n / 3", 0.1)]
    [InlineData("n^2 / 12", null)]
    public void AFlowIsKnownByItsStructure(string pressure, double? mach)
    {
        workspace.Write("Gas.cs", $"""
            using MrLbm;
            [Scheme("gas"), Velocities("D2Q9"), Define("p", "{pressure}")]
            [Conserved("b", "2 * Y"), Conserved("n", "1"), Conserved("a", "[0, 1, 0, -1, 0, 1, -1, -1, 1]")]
            [Relaxed("X^2", "p + a^2 / n", "1"), Relaxed("Y^2", "p + b^2 / (4 * n)", "1")]
            [Relaxed("X * Y", "a * b / (2 * n)", "1"), Relaxed("X^2 * Y^2", "p / 3", "1")]
            [Relaxed("X^2 * Y", "b / 6", "1"), Relaxed("X * Y^2", "a / 3", "1")]
            partial struct Gas;
            """);
        var forecast = Of(workspace.Write("case.toml", """
            scheme = "Gas.cs"
            domain = { x = [0, 1], y = [0, 1] }
            mesh = { min_level = 3, max_level = 3 }
            boundary = { x = "periodic", y = "periodic" }
            initial = { n = 2, a = "0.12 / sqrt(3)", b = "0.32 / sqrt(3)" }
            time.steps = 1
            """));
        Assert.Equal(mach, forecast.Mach is { } found ? Math.Round(found, 6) : null);
    }

    private static Forecast Of(string path, params string[] settings) => ForecastText.Of(Case.Load(path, settings));
}
