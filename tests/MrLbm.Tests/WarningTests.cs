using MrLbm.Forecasting;
using MrLbm.Schemes;

namespace MrLbm.Tests;

public sealed class WarningTests
{
    private static readonly Axis Ring = new(0, 1, Face.Periodic);

    [Theory]
    [InlineData(1e-6, 1e-4, true)]
    [InlineData(1e-6, 1e-9, false)]
    [InlineData(0, 1e-4, false)]
    public void AWaveBelowEpsilonIsNamedWithinTheRun(double amplitude, double epsilon, bool warns)
    {
        // Its mean over each coarsest cell is 0, so the first mesh keeps nothing of it.
        using var wave = Simulation.Start(
            new ShallowWaterD1Q3(),
            new(new(2, 8) { Epsilon = epsilon }, Ring),
            p => new(1 + amplitude * Math.Sin(8 * Math.PI * p.X), 0));
        var heard = new List<(long Step, string Key)>();
        wave.Warned += warning => heard.Add((wave.Steps, warning.Key));
        wave.Step(2000);

        Assert.Equal(warns ? [(256, "mesh.epsilon")] : [], heard);
        Assert.Equal(heard.Count, wave.Warnings.Count);
    }

    [Fact]
    public void AFlowThatIsStillGrowingIsNamedOnlyIfTheRunEndsThere()
    {
        using var channel = Channel(force: 3e-6, epsilon: 1e-6, minLevel: 2);
        channel.Warned += warning => Assert.Fail(warning.Message);
        channel.Step(100);
        Assert.Contains("the momentum varies by only", Assert.Single(channel.Warnings).Message);
        channel.Step(3000);
        Assert.Empty(channel.Warnings);
    }

    [Fact]
    public void ASteadyFlowOnOneLeafIsNamedTwice()
    {
        using var channel = Channel(force: 1e-6, epsilon: 1e-4, minLevel: 0);
        Assert.False(channel.Run(1_000_000, [new SteadyState(1e-6)]));
        Assert.Equal(1, channel.LeafCount);
        Assert.Equal(["mesh.epsilon", "time.steady"], channel.Warnings.Select(warning => warning.Key).Order());
    }

    [Fact]
    public void AWallThatTheMeshNeverFeelsIsNamed()
    {
        var wall = Face.Wall.With("qx", p => 1e-5 * Math.Sin(8 * Math.PI * p.X));
        var setup = new Setup(new(2, 5), Ring, new Axis(0, 1, wall, Face.Wall));
        using var flow = Simulation.Start(new NavierStokesD2Q9 { Lambda = 1 }, setup, _ => new(1, 0, 0));
        flow.Step(100);
        Assert.Contains("the momentum varies by only", Assert.Single(flow.Warnings).Message);
    }

    [Fact]
    public void TheEnergyOfASlowContactIsSeenWithItsDensity()
    {
        using var gas = Simulation.Start(new EulerD1Q2(), new(new(2, 8), Ring), p => Drifting(p.X < 0.5 ? 2 : 1));
        gas.Step(1000);
        Assert.Empty(gas.Warnings);

        static EulerD1Q2.State Drifting(double density) => new(density, 0.02 * density, 2.5 + 2e-4 * density);
    }

    [Fact]
    public void HeatThatHasEvenedOutMayBeSteadyOnTheCoarsestMesh()
    {
        using var heat = Simulation.Start(
            new HeatD1Q3 { Lambda = 64 }, new(new(2, 6), Ring), p => new(1 + Math.Sin(2 * Math.PI * p.X)));
        Assert.False(heat.Run(1_000_000, [new SteadyState(1e-7)]));
        Assert.Equal(4, heat.LeafCount);
        Assert.Empty(heat.Warnings);
    }

    [Fact]
    public void AStateThatBecomesUnstableIsNamedWithItsTime()
    {
        // A force speeds the fluid up by 1e-4 a step. It stays uniform, so no wave is there to grow.
        using var flow = Simulation.Start(
            new NavierStokesD2Q9 { Lambda = 1, Nu = 1e-4, Gx = 32e-4 }, new(new(5, 5), Ring, Ring), _ => new(1, 0, 0));
        flow.Step(300);
        Assert.Empty(flow.Warnings);
        flow.Step(6000);
        Assert.Contains("unstable in the state of t = ", Assert.Single(flow.Warnings).Message);
    }

    [Fact]
    public void TheQuickSearchFindsWhatTheThoroughOneDoes()
    {
        var (random, unstable) = (new Random(11), 0);
        for (var trial = 0; trial < 12; trial++)
        {
            var scheme = new EulerD2Q4 { SRho = 1.8 + random.NextDouble() / 5, S = 1.6 + random.NextDouble() / 5 };
            var (u, v) = (1.5 * random.NextDouble(), -1.5 * random.NextDouble());
            var step = new LinearStep(new(scheme, 0.01), [1, u, v, 0.6 + (u * u + v * v) / 2]);
            var growth = ModeSearch.Worst(ModeSearch.Thorough(step)).Amplification - 1;
            Assert.Equal(growth, Math.Max(0, ModeSearch.Quick(step).Amplification - 1), 2e-3 + growth / 10);
            unstable += growth > 0.01 ? 1 : 0;
        }

        Assert.InRange(unstable, 3, 9);
    }

    // Both have a double eigenvalue of modulus 1, which magnifies the error of a slope to its root.
    [Fact]
    public void AStateAtTheLimitIsStable()
    {
        Assert.False(new Stability(new BurgersD1Q2 { Lambda = 1, S = 2 }, 0.01, [1]).Worst.Grows);
        Assert.False(new Stability(new ShallowWaterD1Q3 { S = 2 }, 0.01, [4, 0]).Worst.Grows);
    }

    [Fact]
    public void ASourceDoesNotCountAsGrowth() => Assert.Equal(
        new Stability(new EulerGravityD2Q4 { G = 0 }, 0.1, [1, 1.5, 1.5, 3]).Worst.Amplification,
        new Stability(new EulerGravityD2Q4 { G = 50 }, 0.1, [1, 1.5, 1.5, 3]).Worst.Amplification,
        1e-9);

    private static Simulation<NavierStokesD2Q9.State> Channel(double force, double epsilon, int minLevel) =>
        Simulation.Start(
            new NavierStokesD2Q9 { Lambda = 1, Nu = 1 / 192.0, Gx = force },
            new(new(minLevel, 5) { Epsilon = epsilon }, Ring, new Axis(0, 1, Face.Wall)),
            _ => new(1, 0, 0));
}
