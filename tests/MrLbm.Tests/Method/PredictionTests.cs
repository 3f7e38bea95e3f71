using MrLbm.Tests.Dense;

namespace MrLbm.Tests.Method;

public sealed class PredictionTests
{
    public static TheoryData<int, int> Cases =>
        new() { { 1, 1 }, { 1, 2 }, { 1, 3 }, { 2, 1 }, { 2, 2 }, { 2, 3 }, { 3, 1 }, { 3, 2 } };

    [Theory]
    [MemberData(nameof(Cases))]
    public void PredictionIsExactUpToDegreeTwiceTheStencil(int dimension, int stencil)
    {
        Assert.InRange(PredictionError(dimension, stencil, 2 * stencil), 0, 1e-12);
        Assert.InRange(PredictionError(dimension, stencil, 2 * stencil + 1), 1e-9, 1);
    }

    /// <summary>
    /// The largest error, away from the faces, when a product of polynomials is predicted from one level up.
    /// </summary>
    private static double PredictionError(int dimension, int stencil, int degree)
    {
        const int Cells = 32;
        var axis = new Axis(0, 1, Face.Outflow);
        var mesh = new MeshOptions(4, 5) { Epsilon = 1e9, Stencil = stencil };
        var setup = new Setup(mesh, axis, dimension > 1 ? axis : null, dimension > 2 ? axis : null);

        // With one population at rest, a step only coarsens.
        var scheme = FreeScheme<PredictionTests>.Create(dimension, [[0, 0, 0]]);
        using var simulation = new Simulation(scheme, setup, (points, values) =>
        {
            for (var i = 0; i < points.Count; i++)
                values[i] = Exact(points[i]);
        });
        simulation.Step();
        Assert.Equal(simulation.FinestCellCount >> dimension, simulation.LeafCount);

        var error = 0.0;
        foreach (var line in simulation.ReadFinest())
        {
            for (var i = 0; i < line.Count; i++)
            {
                var point = line.Centres[i];
                if (Enumerable.Range(0, dimension).All(a => Math.Abs(point[a] - 0.5) < 0.5 - 2.0 * stencil / Cells))
                    error = Math.Max(error, Math.Abs(line.Moment(0)[i] - Exact(point)));
            }
        }

        return error;

        double Exact(Point point) => Enumerable.Range(0, dimension)
            .Aggregate(1.0, (product, a) => product * (1 + Math.Pow(point[a] - 0.1 * a, degree) - point[a]));
    }
}
