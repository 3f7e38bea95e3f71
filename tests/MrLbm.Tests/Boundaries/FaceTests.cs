using MrLbm.Schemes;

namespace MrLbm.Tests.Boundaries;

/// <summary>The faces on schemes other than Navier–Stokes.</summary>
public sealed class FaceTests
{
    private static readonly EulerD2Q4 Gas = new() { Lambda = 5, S = 1.6, SRho = 1.6 };

    [Fact]
    public void SlipWallsEqualTheMirroredWholeDomain()
    {
        var quarter = Implosion(new(5, 5), new(0, 1, Face.Slip)).FinestAfter(150);
        var whole = Implosion(new(5, 5), new(-1, 1, Face.Periodic)).FinestAfter(150);
        Outcome.AssertClose(
            whole.Select(values => values.Where((_, i) => i % 64 >= 32 && i / 64 >= 32).ToArray()), quarter, 1e-13);
    }

    [Fact]
    public void AWallMirrorsAlsoASchemeThatMovesTwoCells()
    {
        var scheme = new ShallowWaterD1Q5 { Lambda = 2, S = 1.4 };
        var half = Simulation.Start(scheme, new(new(6, 6), new(0, 1, Face.Wall)), Dam).FinestAfter(200);
        var whole = Simulation.Start(scheme, new(new(6, 6), new(-1, 1, Face.Periodic)), Dam).FinestAfter(200);
        Outcome.AssertClose(whole.Select(values => values[64..]), half, 1e-13);

        static ShallowWaterD1Q5.State Dam(Point point) => new(Math.Abs(point.X) < 0.3 ? 1.3 : 1, 0);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnAdaptiveImplosionKeepsMassAndEnergy(bool sticks)
    {
        using var gas = Implosion(new(1, 7) { Epsilon = 3e-3 }, new(0, 1, sticks ? Face.Wall : Face.Slip));
        var before = gas.Total();
        gas.Step(400);
        Assert.InRange(gas.MeanCompression, 30, 100);
        Assert.Equal(before.Rho, gas.Total().Rho, 1e-13);
        Assert.Equal(before.E, gas.Total().E, 1e-13);
    }

    [Fact]
    public void AHeavyGasSinksIntoALightOneAndKeepsItsMass()
    {
        var setup = new Setup(new(2, 7) { Epsilon = 1e-3 }, new(0, 0.25, Face.Slip), new(0, 1, Face.Slip));
        using var gas = Simulation.Start(new EulerGravityD2Q4 { S = 1.7, SRho = 1.7 }, setup, point =>
        {
            var height = point.Y - 0.5 - 0.02 * Math.Cos(8 * Math.PI * point.X);
            var density = height > 0 ? 2 : 1;
            return new(density, 0, 0, (2 - density * height) / 0.4);
        });
        var mass = gas.Total().Rho;
        gas.Step(gas.StepsUntil(1));
        Assert.Equal(mass, gas.Total().Rho, 1e-13);
        Assert.InRange(gas.StateAt(new(0.125, 0.47)).Qy, -1, -0.02);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public void AValueTimesAFactorInTimeActsAsTheirProduct(int minLevel)
    {
        Outcome.AssertClose(
            Fed(Face.Fixed.With("u", (point, time) => Profile(point) * Ramp(time))),
            Fed(Face.Fixed.With("u", Profile, Ramp)), 1e-14);
        Outcome.AssertClose(
            Fed(Face.Fixed.With("u", (_, time) => 3 * Ramp(time))), Fed(Face.Fixed.With("u", 3, Ramp)), 1e-14);

        static double Profile(Point point) => point.Y * (1 - point.Y);

        static double Ramp(double time) => Math.Min(1, 2 * time);

        double[][] Fed(Face face)
        {
            var setup = new Setup(
                new(minLevel, 5) { Epsilon = 0 }, new(0, 1, face, Face.Outflow), new(0, 1, Face.Outflow));
            return Simulation.Start(new AdvectionD2Q4(), setup, _ => new(0)).FinestAfter(30);
        }
    }

    [Fact]
    public void AFixedFaceLetsItsValueIn()
    {
        var setup = new Setup(
            new(2, 8), new(0, 1, Face.Fixed.With("u", (_, time) => time < 0.4 ? 1 : 2), Face.Outflow));
        using var wave = Simulation.Start(new AdvectionD1Q2 { C = 0.75, S = 1.2 }, setup, _ => new(0));
        wave.Step(wave.StepsUntil(0.8));
        Assert.Equal(2, wave.StateAt(new(0.1)).U, 1e-3);
        Assert.Equal(1, wave.StateAt(new(0.45)).U, 1e-3);
        Assert.Equal(0, wave.StateAt(new(0.8)).U, 1e-3);
    }

    [Fact]
    public void PressureFacesHoldATemperature()
    {
        var setup = new Setup(new(4, 4), new(0, 1, Face.Pressure.With("u", 1), Face.Pressure.With("u", 3)));
        using var heat = Simulation.Start(new HeatD1Q3 { Lambda = 16, Kappa = 0.2 }, setup, _ => new(0));
        heat.Step(heat.StepsUntil(20));
        Assert.Equal(1.6, heat.StateAt(new(0.3)).U, 1e-12);
    }

    [Fact]
    public void AProgramsOwnRuleCanRedoABuiltInOne()
    {
        var populations = ((IScheme)new NavierStokesD2Q9()).Describe().Populations.ToList();
        var lid = Face.Custom((in incoming) =>
        {
            var entering = populations[incoming.Population];
            var opposite = populations.IndexOf(entering with { X = -entering.X, Y = -entering.Y });
            return incoming.Cell[opposite] + incoming.Equilibrium[incoming.Population] - incoming.Equilibrium[opposite];
        });
        var (uniform, adaptive) = (new MeshOptions(5, 5), new MeshOptions(1, 5));
        var reference = Shear(Face.Wall, uniform);
        Outcome.AssertClose(reference, Shear(lid.With("qy", 0), uniform), 1e-14);
        Outcome.AssertClose(reference, Shear(lid.With("qy", 0), adaptive with { Epsilon = 0 }), 1e-14);

        // On a coarse leaf the rule sees the leaf's populations, so there it is as close as the built-in one, not
        // equal.
        var builtIn = Outcome.Distance(reference, Shear(Face.Wall, adaptive));
        Outcome.AssertClose(reference, Shear(lid.With("qy", 0), adaptive), 1.1 * builtIn);

        static double[][] Shear(Face top, MeshOptions mesh) => Simulation.Start(
            new NavierStokesD2Q9 { Lambda = 10 },
            new(
                mesh,
                new(0, 1, Face.Periodic),
                new(0, 1, Face.Wall, top.With("qx", (point, time) => time * point.X * (1 - point.X)))),
            _ => new(1, 0, 0)).FinestAfter(100);
    }

    private static Simulation<EulerD2Q4.State> Implosion(MeshOptions mesh, Axis axis) => Simulation.Start(
        Gas,
        new(mesh, axis, axis),
        point => Math.Abs(point.X) + 1.3 * Math.Abs(point.Y) < 0.5 ? new(0.125, 0, 0, 0.35) : new(1, 0, 0, 2.5));
}
