namespace MrLbm.Forecasting;

/// <summary>The fastest wave of a state along an axis, and the fastest that the scheme can carry there.</summary>
internal sealed record Wave(SampledState State, double Speed, double Limit);

/// <summary>The waves of some states.</summary>
/// <param name="Fastest">The largest speed.</param>
/// <param name="Excess">The wave that is furthest above its limit, if any is.</param>
/// <remarks>
/// No wave may outrun the populations. Nor may the numerical diffusion, which goes as B - A^2, be negative, where A is
/// the Jacobian of the flux and B that of the flux's flux: so the limit is lambda on D1Q2, lambda / sqrt(2) on D2Q4.
/// </remarks>
internal sealed record Waves(double Fastest, Wave? Excess)
{
    // The differences are good to 1e-9, and a double eigenvalue to the root of that.
    private const double Tolerance = 1e-4;
    private const int Squarings = 24;

    public static Waves Of(Linearisation linear, List<SampledState> states)
    {
        var (fastest, excess, worst) = (0.0, (Wave?)null, 1 + Tolerance);
        var reach = linear.Lambda * linear.Velocities.Reach;
        foreach (var state in states)
        {
            var slopes = linear.Slopes(state.Moments);
            for (var axis = 0; axis < linear.Info.Dimension; axis++)
            {
                var speed = SpectralRadius(linear.Jacobian(slopes, axis, 1));
                var limit = Math.Min(reach, Math.Sqrt(SpectralRadius(linear.Jacobian(slopes, axis, 2))));
                if (!double.IsFinite(speed))
                    continue;
                fastest = Math.Max(fastest, speed);
                limit = Math.Max(limit, Tolerance * reach);
                if (speed / limit > worst)
                    (excess, worst) = (new Wave(state, speed, limit), speed / limit);
            }
        }

        return new Waves(fastest, excess);
    }

    // Gelfand's formula, |A^n|^(1/n). These matrices are tiny, and the runtime loads no library for them.
    private static double SpectralRadius(double[][] matrix)
    {
        var (size, logarithm) = (matrix.Length, 0.0);
        var square = Linearisation.Table(size, size);
        for (var round = 0; round <= Squarings; round++)
        {
            var norm = 0.0;
            for (var entry = 0; entry < size * size; entry++)
                norm += Math.Abs(matrix[entry / size][entry % size]);
            if (norm == 0)
                return 0;

            logarithm += Math.ScaleB(Math.Log(norm), -round);
            for (var i = 0; i < size; i++)
            {
                for (var j = 0; j < size; j++)
                {
                    var sum = 0.0;
                    for (var k = 0; k < size; k++)
                        sum += matrix[i][k] * matrix[k][j];
                    square[i][j] = sum / norm / norm;
                }
            }

            (matrix, square) = (square, matrix);
        }

        return Math.Exp(logarithm);
    }
}
