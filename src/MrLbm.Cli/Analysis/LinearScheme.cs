using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MrLbm.Algebra;
using MrLbm.Generator.Checking;

namespace MrLbm.Cli;

/// <summary>A scheme linearised about a uniform equilibrium, without its sources.</summary>
internal sealed class LinearScheme
{
    private readonly PopulationSet lattice;
    private readonly Matrix<double> moments;
    private readonly Matrix<double> inverse;
    private readonly Matrix<double> equilibria;
    private readonly Matrix<double> collision;
    private readonly double lambda;

    /// <exception cref="InputException">The scheme has no finite value or slope at the point.</exception>
    public LinearScheme(SchemeModel model, OperatingPoint point)
    {
        var (at, size) = (point.Evaluation(), model.Lattice.Populations.Count);
        var slopes = point.State.ConvertAll(symbol => new Derivative(model.Algebra, symbol, guarded: true));
        var formulas = model.Equilibria.ToList();
        (lattice, lambda) = (model.Lattice, point[model.Lambda]);
        moments = CreateMatrix.Dense(size, size, (k, h) => at.Of(model.Matrix.Rows[k][h]));
        inverse = CreateMatrix.Dense(size, size, (h, k) => at.Of(model.Matrix.Inverse[h][k]));
        equilibria = CreateMatrix.Dense(size, slopes.Count, (k, j) => at.Of(slopes[j].Of(formulas[k])));
        Rates = [.. model.Relaxed.Select(row => (row.Declared["rate"].Line, at.Of(row.Rate)))];

        // At equilibrium the gap is zero, so the slope of a rate that depends on the state drops out.
        var rates = CreateMatrix.DenseOfDiagonalArray([.. new double[slopes.Count], .. Rates.Select(s => s.Value)]);
        collision = CreateMatrix.DenseIdentity<double>(size) + inverse * rates * (equilibria * Conserved - moments);
        if (!collision.ForAll(entry => Math.Abs(entry) < 1e100) || !formulas.All(each => double.IsFinite(at.Of(each))))
        {
            throw new InputException("mrlbm check: the collision is not finite for this state and these parameters. "
                + "Is a density 0 or negative?");
        }
    }

    public int Dimension => lattice.Dimension;

    /// <summary>The number of populations.</summary>
    public int Size => lattice.Populations.Count;

    /// <summary>The rate of each relaxed moment.</summary>
    public IReadOnlyList<(string Formula, double Value)> Rates { get; }

    private Matrix<double> Conserved => moments.SubMatrix(0, equilibria.ColumnCount, 0, moments.ColumnCount);

    /// <summary>The eigenvalues of the flux's Jacobian along an axis. They are real if the PDE is hyperbolic.</summary>
    public Complex[] WaveSpeeds(int axis) =>
        [.. (Conserved * Velocities(axis) * inverse * equilibria).Evd().EigenValues.OrderBy(speed => speed.Real)];

    /// <summary>The factors by which a step multiplies the modes of a wave vector, in radians per cell.</summary>
    public Complex[] Amplifications(double[] wave)
    {
        var shifts = lattice.Populations
            .Select(w => Complex.FromPolarCoordinates(1, -wave.Select((k, axis) => k * w.Along(axis)).Sum())).ToList();
        var step = CreateMatrix.Dense(shifts.Count, shifts.Count, (h, g) => shifts[h] * collision[h, g]);
        return [.. step.Evd(Symmetricity.Asymmetric).EigenValues];
    }

    private Matrix<double> Velocities(int axis) =>
        CreateMatrix.DenseOfDiagonalArray([.. lattice.Populations.Select(w => lambda * w.Along(axis))]);
}
