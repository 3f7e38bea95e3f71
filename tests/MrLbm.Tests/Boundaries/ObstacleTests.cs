using MrLbm.Schemes;

namespace MrLbm.Tests.Boundaries;

public sealed class ObstacleTests
{
    [Fact]
    public void ACoarseCylinderBenchmarkIsNearThePublishedValues()
    {
        using var flow = Cylinder(new(0, 1) { Unit = 0.01, Epsilon = 1e-5 });
        flow.Step(flow.StepsUntil(16));
        var pressure = flow.FieldNames.ToList().IndexOf("p");

        // Schäfer and Turek (1996), 2D-1, here with 20 cells per diameter.
        Assert.Equal(1, 500 * flow.Force("cylinder")[0] / 5.58, 0.02);
        Assert.Equal(1, (flow.Sample(new(0.15, 0.2))[pressure] - flow.Sample(new(0.25, 0.2))[pressure]) / 0.1174, 0.04);
        Assert.Throws<ArgumentOutOfRangeException>(() => flow.Sample(new(0.2, 0.2)));
    }

    [Fact]
    public void TurningTheCaseTurnsTheForce()
    {
        var mesh = new MeshOptions(0, 1) { Unit = 0.01, Epsilon = 1e-5 };
        using var along = Cylinder(mesh);
        using var turned = Cylinder(mesh, turned: true);
        along.Step(500);
        turned.Step(500);
        Assert.Equal(along.LeafUpdates, turned.LeafUpdates);
        Outcome.AssertClose([along.Force("cylinder")], [[.. turned.Force("cylinder").Reverse()]], 1e-13);
    }

    [Fact]
    public void ThresholdZeroGivesTheUniformRun()
    {
        var mesh = new MeshOptions(0, 1) { Unit = 0.01, Epsilon = 0 };
        Outcome.AssertClose(Cylinder(mesh.ToUniform()).FinestAfter(200), Cylinder(mesh).FinestAfter(200), 1e-13);
    }

    [Fact]
    public void ThreadsAndASavedStateChangeNoBit()
    {
        var mesh = new MeshOptions(0, 2) { Unit = 0.01, Epsilon = 1e-6 };
        using var alone = Cylinder(mesh);
        using var shared = Cylinder(mesh, threads: 3);
        alone.Step(120);
        shared.Step(70);
        using var resumed = shared.SaveAndRestore();
        Assert.Equal(shared.Force("cylinder"), resumed.Force("cylinder"));
        resumed.Step(50);
        Assert.Equal(alone.Force("cylinder"), resumed.Force("cylinder"));
        Outcome.AssertClose(alone.Finest(), resumed.Finest(), 0);
    }

    [Fact]
    public void WallsBetweenTheCellsAreSecondOrderAndTakeUpTheBodyForce()
    {
        Assert.InRange(Math.Log2(Error(4) / Error(6)) / 2, 1.7, 3);

        // The surfaces cut their links at the same fractions on both meshes, one below a half and one above.
        static double Error(int level)
        {
            var (low, high) = (0.25 + Math.ScaleB(0.2, -level), 0.75 + Math.ScaleB(0.3, -level));
            var ring = new Axis(0, 1, Face.Periodic);
            var setup = new Setup(new(2, level) { Epsilon = 1e-10 }, ring with { Max = 0.25 }, ring)
            {
                Obstacles = [new("floor", point => point.Y - low), new("roof", point => high - point.Y)],
            };
            using var flow = Simulation.Start(
                new NavierStokesD2Q9 { Lambda = 1 << level, Nu = 0.2, Gx = 1 }, setup, _ => new(1, 0, 0));
            flow.Step(flow.StepsUntil(3.5));
            Assert.Equal(flow.Total().Rho, flow.Force("floor")[0] + flow.Force("roof")[0], 1e-6);
            Assert.Equal(flow.Total().Rho / 2, flow.Force("roof")[0], setup.Mesh.Dx);

            var y = 0.5 + setup.Mesh.Dx / 2;
            return Math.Abs(flow.StateAt(new(0.1, y)).Qx - (y - low) * (high - y) / 0.4);
        }
    }

    [Fact]
    public void ASolidIsCoarseInsideAndItsFormulaIsNotAsked()
    {
        var ring = new Axis(0, 1, Face.Periodic);
        var setup = new Setup(new(2, 8), ring, ring) { Obstacles = [new("disc", point => Radius(point) - 0.4)] };
        using var flow = Simulation.Start(
            new NavierStokesD2Q9 { Lambda = 10, Gx = 1 },
            setup,
            p => new(Radius(p) < 0.39 ? double.NaN : 1, 0.5, 0));
        flow.Step(30);
        var leaves = flow.ReadLeaves();
        Assert.All(leaves.Cells.ToArray(), leaf => Assert.Equal(Radius(leaves.CentreOf(leaf)) < 0.4, leaf.IsSolid));
        Assert.All(
            leaves.Cells.ToArray().Where(leaf => Radius(leaves.CentreOf(leaf)) < 0.15),
            leaf => Assert.InRange(leaf.Level, 2, 5));
        Assert.Equal(1 - Math.PI * 0.16, flow.Total().Rho, 1e-3);

        static double Radius(Point point) => double.Hypot(point.X - 0.5, point.Y - 0.5);
    }

    private static Simulation<NavierStokesD2Q9.State> Cylinder(MeshOptions mesh, bool turned = false, int threads = 1)
    {
        var inlet = Face.Inlet.With(turned ? "qy" : "qx", (point, time) =>
        {
            var across = turned ? point.X : point.Y;
            var ramp = Math.Pow(Math.Sin(Math.PI / 2 * Math.Min(1, time / 6)), 2);
            return ramp * 1.2 * across * (0.41 - across) / (0.41 * 0.41);
        });
        var (length, width) = (new Axis(0, 1, inlet, Face.Pressure.With("rho", 1)), new Axis(0, 0.41, Face.Wall));
        var setup = new Setup(mesh, turned ? width : length, turned ? length : width)
        {
            Obstacles = [new("cylinder", point => double.Hypot(point.X - 0.2, point.Y - 0.2) - 0.05)],
            Threads = threads,
        };
        return Simulation.Start(new NavierStokesD2Q9 { Lambda = 3, Nu = 0.001 }, setup, _ => new(1, 0, 0));
    }
}
