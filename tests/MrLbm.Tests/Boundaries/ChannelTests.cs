using MrLbm.Schemes;

namespace MrLbm.Tests.Boundaries;

/// <summary>Flows between walls whose solution is known.</summary>
public sealed class ChannelTests
{
    private static readonly Axis Ring = new(0, 0.5, Face.Periodic);

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void CouetteFlowIsExact(int minLevel)
    {
        var setup = new Setup(
            new(minLevel, 4) { Epsilon = 1e-12 }, Ring, new(0, 1, Face.Wall, Face.Wall.With("qx", 1)));
        using var flow = Simulation.Start(new NavierStokesD2Q9 { Lambda = 8, Nu = 0.2 }, setup, _ => new(1, 0, 0));
        flow.Step(flow.StepsUntil(16));
        Assert.InRange(LargestError(flow, point => point.Y), 0, 1e-10);

        // Right on the wall, and with its slope.
        Assert.Equal(1, flow.StateAt(new(0.3, 1)).Qx, 1e-10);
        Assert.Equal(-1, flow.Sample(new(0.3, 1))[^1], 1e-9);
    }

    [Fact]
    public void PoiseuilleFlowUnderABodyForceIsExact()
    {
        var setup = new Setup(new(4, 4), Ring, new(0, 1, Face.Wall));
        using var flow = Simulation.Start(
            new NavierStokesD2Q9 { Lambda = 8, Nu = 0.2, Gx = 1.6 }, setup, _ => new(1, 0, 0));
        flow.Step(flow.StepsUntil(16));
        Assert.InRange(LargestError(flow, Parabola), 0, 1e-10);
    }

    [Fact]
    public void SoItIsIn3DBetweenSlipFaces()
    {
        var setup = new Setup(new(1, 3) { Epsilon = 1e-12 }, Ring, new(0, 1, Face.Wall), new(0, 0.5, Face.Slip));
        using var flow = Simulation.Start(
            new NavierStokesD3Q19 { Lambda = 8, Nu = 0.2, Gx = 1.6 }, setup, _ => new(1, 0, 0, 0));
        flow.Step(flow.StepsUntil(16));
        Assert.InRange(LargestError(flow, Parabola), 0, 1e-10);
    }

    [Fact]
    public void AnInletCarriesItsProfileToAPressureOutletAtSecondOrder()
    {
        double[] errors = [Error(3), Error(4), Error(5)];
        Assert.InRange(Math.Log2(errors[0] / errors[1]), 1.7, 3);
        Assert.InRange(Math.Log2(errors[1] / errors[2]), 1.7, 3);

        static double Error(int level)
        {
            var inlet = Face.Inlet.With("qx", (point, time) => Math.Min(1, time) * Parabola(point));
            var setup = new Setup(
                new(level, level), new(0, 4, inlet, Face.Pressure.With("rho", 1)), new(0, 1, Face.Wall));
            using var flow = Simulation.Start(
                new NavierStokesD2Q9 { Lambda = 2 << level, Nu = 0.2 }, setup, _ => new(1, 0, 0));
            flow.Step(flow.StepsUntil(8));
            var centre = new Point(1.5, 0.5 + setup.Mesh.Dx / 2);
            return Math.Abs(flow.StateAt(centre).Qx - Parabola(centre));
        }
    }

    [Fact]
    public void TaylorGreenVorticesDecayAtSecondOrder()
    {
        Assert.InRange(Math.Log2(Error(4) / Error(5)), 1.8, 2.3);

        static double Error(int level)
        {
            const double Nu = 0.02, K = 2 * Math.PI;
            var (axis, lambda) = (new Axis(0, 1, Face.Periodic), 1 << level);
            var setup = new Setup(new(2, level) { Epsilon = 1e-8 }, axis, axis);
            using var flow = Simulation.Start(new NavierStokesD2Q9 { Lambda = lambda, Nu = Nu }, setup, p => new(
                1 - 0.75 * (Math.Cos(2 * K * p.X) + Math.Cos(2 * K * p.Y)) / (lambda * lambda),
                -Math.Cos(K * p.X) * Math.Sin(K * p.Y),
                Math.Sin(K * p.X) * Math.Cos(K * p.Y)));
            flow.Step(flow.StepsUntil(0.5));
            return LargestError(
                flow, p => -Math.Exp(-2 * K * K * Nu * flow.Time) * Math.Cos(K * p.X) * Math.Sin(K * p.Y));
        }
    }

    [Fact]
    public void ACavityFeelsItsLidAndKeepsItsMass()
    {
        var setup = new Setup(new(2, 6), new(0, 1, Face.Wall), new(0, 1, Face.Wall, Face.Wall.With("qx", 1)));
        using var flow = Simulation.Start(new NavierStokesD2Q9 { Lambda = 10, Nu = 0.01 }, setup, _ => new(1, 0, 0));
        flow.Step(flow.StepsUntil(12));
        Assert.Equal(1, flow.Total().Rho, 1e-12);
        Assert.InRange(flow.Compression, 30, 100);

        // Ghia, Ghia and Shin (1982), Re = 100.
        Assert.Equal(-0.20581, flow.StateAt(new(0.5, 0.5)).Qx, 0.01);
        Assert.Equal(0.68717, flow.StateAt(new(0.5, 0.9531)).Qx, 0.01);
    }

    [Fact]
    public void AQuietWallStaysCoarse()
    {
        var setup = new Setup(new(2, 7), new(0, 1, Face.Wall), new(0, 1, Face.Wall));
        using var flow = Simulation.Start(new NavierStokesD2Q9(), setup, _ => new(1, 0, 0));
        flow.Step(3);
        Assert.Equal(16, flow.LeafCount);
    }

    private static double Parabola(Point point) => 4 * point.Y * (1 - point.Y);

    private static double LargestError(Simulation flow, Func<Point, double> momentum) => flow.ReadFinest()
        .Select(line => Enumerable.Range(0, line.Count)
            .Select(i => Math.Abs(line.Moment(1)[i] - momentum(line.Centres[i]))).Aggregate(Math.Max))
        .Aggregate(Math.Max);
}
