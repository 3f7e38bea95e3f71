using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Complex;

namespace MrLbm.Forecasting;

internal static class Eigen
{
    /// <summary>The eigenvalues of a square matrix. All are NaN if an entry is not finite.</summary>
    public static Complex[] ValuesOf(int size, Func<int, int, Complex> entry)
    {
        var matrix = DenseMatrix.Create(size, size, entry);
        var norm = matrix.Values.Sum(Complex.Abs);
        if (norm == 0 || !double.IsFinite(norm))
            return [.. Enumerable.Repeat<Complex>(norm == 0 ? 0 : double.NaN, size)];

        // The library's iteration tests for convergence against the diagonal, and may never end where that is 0.
        var unit = norm / size;
        var shift = new Complex(1.25, 0.75);
        var shifted = DenseMatrix.Create(size, size, (i, j) => matrix[i, j] / unit + (i == j ? shift : 0));
        return [.. shifted.Evd(Symmetricity.Asymmetric).EigenValues.Select(value => (value - shift) * unit)];
    }

    public static Complex[] ValuesOf(double[][] matrix) => ValuesOf(matrix.Length, (i, j) => matrix[i][j]);
}
