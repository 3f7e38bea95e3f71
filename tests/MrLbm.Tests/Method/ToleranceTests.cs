using MrLbm.Schemes;

namespace MrLbm.Tests.Method;

/// <summary>The promise of a tolerance, against the uniform run. The benchmarks try it on larger cases.</summary>
public sealed class ToleranceTests
{
    private static readonly Axis Ring = new(0, 1, Face.Periodic);
    private static readonly Axis Tube = new(0, 1, Face.Outflow);

    private static readonly Dictionary<string, Trial> Trials = new()
    {
        ["shock"] = new(9, 300, mesh => Simulation.Start(
            new EulerD1Q2(), OnTree(mesh, Tube), p => p.X < 0.5 ? new(1, 0, 2.5) : new(0.125, 0, 0.25))),
        ["ramp between shocks"] = new(9, 10_000, mesh => Simulation.Start(
            new BurgersD1Q2(), OnTree(mesh, Ring), p => new(0.3 + 0.5 * Math.Sin(2 * Math.PI * p.X)))),
        ["faint piston beside a jump"] = new(9, 300, mesh => Simulation.Start(
            new EulerD1Q2(),
            OnTree(mesh, new(0, 1, Face.Wall.With("q", 1e-6), Face.Outflow)),
            p => new(p.X > 0.8 ? 2 : 1, 0, 2.5))),
        ["sound that goes round"] = new(9, 6000, mesh => Simulation.Start(
            new ShallowWaterD1Q3 { S = 1.99 }, OnTree(mesh, Ring), p => new(1 + 1e-6 * Bump(p.X), 0))),
        ["heat that fades, with no refinement asked for"] = new(7, 16_000, mesh => Simulation.Start(
            new HeatD1Q3 { Lambda = 128 },
            OnTree(mesh with { Regularity = double.PositiveInfinity }, Ring),
            p => new(300 + Math.Sin(2 * Math.PI * p.X)))),
        ["creeping flow from rest"] = new(6, 1500, mesh => Simulation.Start(
            new NavierStokesD2Q9 { Lambda = 1, Nu = 1 / 384.0, Gx = 1e-7 },
            OnTree(mesh, new(0, 0.25, Face.Periodic), new(0, 1, Face.Wall)),
            _ => new(1, 0, 0))),
        ["slow cavity"] = new(5, 600, mesh => Simulation.Start(
            new NavierStokesD2Q9 { Lambda = 1, Nu = 0.003 },
            OnTree(mesh, new(0, 1, Face.Wall), new(0, 1, Face.Wall, Face.Wall.With("qx", 1e-5))),
            _ => new(1, 0, 0))),
        ["faint bubble under gravity"] = new(6, 100, mesh => Simulation.Start(
            new EulerGravityD2Q4 { Lambda = 3, G = 0.1 },
            OnTree(mesh, Ring, new(0, 1, Face.Slip)),
            p => new(Math.Exp(-0.1 * p.Y) * (1 - 1e-3 * Bump(p.X) * Bump(p.Y)), 0, 0, 2.5 * Math.Exp(-0.1 * p.Y)))),
    };

    public static TheoryData<string> Names => [.. Trials.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void TheMeanDistanceStaysWithinFiveTolerances(string name)
    {
        var (level, steps, start) = Trials[name];
        var exact = start(new(level, level)).FinestAfter(steps);
        foreach (var tolerance in new[] { 1e-2, 1e-3, 1e-4, 1e-5 })
        {
            foreach (var adapt in Enum.GetValues<Adapt>())
            {
                using var run = start(new(2, level) { Tolerance = tolerance, Adapt = adapt });
                run.Step(steps);
                Assert.Empty(run.Warnings);
                Assert.True(tolerance < 1e-2 || adapt == Adapt.Auto || run.MeanCompression > 25, "It saves nothing.");
                foreach (var (expected, actual) in exact.Zip(run.Finest()))
                {
                    var allowed = 5 * tolerance * (expected.Max() - expected.Min()) + 1e-14;
                    Assert.InRange(Outcome.MeanDistance([expected], [actual]), 0, allowed);
                }
            }
        }
    }

    // The factors are powers of two, so that not even round-off differs.
    [Theory]
    [InlineData(Adapt.EveryStep)]
    [InlineData(Adapt.Auto)]
    public void OtherUnitsGiveTheSameMesh(Adapt adapt)
    {
        var mesh = new MeshOptions(2, 6) { Tolerance = 3e-2, Adapt = adapt };
        AssertSameMesh(Gas(1, 1), Gas(density: 1 / 1024.0, speed: 256));
        AssertSameMesh(Cavity(1, 1), Cavity(length: 1 / 64.0, speed: 4096));

        Simulation Gas(double density, double speed) => Simulation.Start(
            new EulerD2Q4 { Lambda = 5 * speed },
            OnTree(mesh, Tube, new(0, 1, Face.Slip)),
            p => new(density, 0, 0, density * speed * speed * (2.5 + Bump(p.X) * Bump(p.Y))));

        Simulation Cavity(double length, double speed)
        {
            var lid = Face.Wall.With("qx", p => speed * Math.Sin(Math.PI * p.X / length));
            return Simulation.Start(
                new NavierStokesD2Q9 { Lambda = 10 * speed, Nu = 0.01 * speed * length },
                OnTree(mesh with { Unit = length }, new(0, length, Face.Wall), new(0, length, Face.Wall, lid)),
                _ => new(1, 0, 0));
        }
    }

    [Fact]
    public void AConstantAddedToATemperatureGivesTheSameMesh()
    {
        var setup = OnTree(new(2, 9) { Tolerance = 1e-3, Adapt = Adapt.EveryStep }, Tube);
        AssertSameMesh(Spot(0), Spot(300));

        Simulation Spot(double ambient) =>
            Simulation.Start(new HeatD1Q3 { Lambda = 512 }, setup, p => new(ambient + Bump(p.X)));
    }

    [Fact]
    public void AFaintBlockIsSeenBesideAStrongOne()
    {
        // The density jumps by 1 where the pressure is even, far from a pulse of 1e-8.
        var mesh = new MeshOptions(2, 10) { Tolerance = 1e-3 };
        var (exact, actual) = (Start(mesh.ToUniform()).FinestAfter(300)[2], Start(mesh).FinestAfter(300)[2]);
        Assert.InRange(Outcome.MeanDistance([exact], [actual]), 1e-16, 5e-3 * (exact.Max() - exact.Min()));

        static Simulation Start(MeshOptions mesh) => Simulation.Start(
            new EulerD1Q2(), OnTree(mesh, Tube), p => new(p.X < 0.1 ? 2 : 1, 0, 2.5 + 1e-8 * Bump(p.X)));
    }

    [Fact]
    public void ThePressureThatASlowVortexBuildsUpIsHeldToo()
    {
        var mesh = new MeshOptions(2, 6) { Tolerance = 1e-3, Adapt = Adapt.EveryStep };
        var (exact, actual) = (Start(mesh.ToUniform()).FinestAfter(100)[0], Start(mesh).FinestAfter(100)[0]);
        Assert.InRange(Outcome.MeanDistance([exact], [actual]), 0, 5e-3 * (exact.Max() - exact.Min()));

        static Simulation Start(MeshOptions mesh) => Simulation.Start(
            new NavierStokesD2Q9 { Lambda = 1, Nu = 1e-3 },
            OnTree(mesh, Ring, Ring),
            p => new(1, 1e-4 * Math.Sin(2 * Math.PI * p.Y), 1e-4 * Math.Sin(2 * Math.PI * p.X)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(300)]
    public void AConstantStateTakesTheCoarsestMesh(double value)
    {
        var mesh = new MeshOptions(2, 8) { Tolerance = 1e-5, Adapt = Adapt.EveryStep };
        using var run = Simulation.Start(new HeatD2Q5(), OnTree(mesh, Ring, Tube), _ => new(value));
        run.Step(100);
        Assert.Equal(16 * 100, run.LeafUpdates);
        Assert.Equal([0], run.Ranges());
    }

    [Theory]
    [InlineData(Adapt.EveryStep)]
    [InlineData(Adapt.Auto)]
    public void NeitherThreadsNorASavedStateChangeABit(Adapt adapt)
    {
        var setup = OnTree(new(2, 10) { Tolerance = 1e-3, Adapt = adapt }, Ring);
        using var first = Start(setup with { Threads = 3 });
        first.Step(3500);
        Assert.True(first.Lattice.Exposure > 2, "The thresholds do not depend on the past yet.");
        Outcome.AssertClose(Start(setup).FinestAfter(4200), first.SaveAndRestore().FinestAfter(700), 0);

        static Simulation Start(Setup setup) =>
            Simulation.Start(new AdvectionD1Q2 { S = 1.99 }, setup, p => new(Bump(p.X)));
    }

    [Fact]
    public void AToleranceMakesAutoTheDefault()
    {
        Assert.Equal(Adapt.EveryStep, new MeshOptions(2, 5).Adapt);
        Assert.Equal(Adapt.Auto, new MeshOptions(2, 5) { Tolerance = 1e-3 }.Adapt);
        Assert.Equal(Adapt.EveryStep, new MeshOptions(2, 5) { Adapt = Adapt.EveryStep, Tolerance = 1e-3 }.Adapt);
    }

    private static Setup OnTree(MeshOptions mesh, Axis x, Axis? y = null) =>
        new(mesh, x, y) { Threads = 1, MayLeaveTree = false };

    private static double Bump(double x) => Math.Exp(-200 * (x - 0.5) * (x - 0.5));

    private static void AssertSameMesh(Simulation first, Simulation second)
    {
        using (first)
        using (second)
        {
            first.Step(150);
            second.Step(150);
            Assert.InRange(first.MeanCompression, 10, 99);
            Assert.Equal(first.LeafUpdates, second.LeafUpdates);
            Assert.Equal(first.ReadLeaves().Cells.ToArray(), second.ReadLeaves().Cells.ToArray());
        }
    }

    private sealed record Trial(int Level, int Steps, Func<MeshOptions, Simulation> Start);
}
