namespace MrLbm.Forecasting;

/// <summary>The fastest wave of a state along an axis, and the fastest that the scheme can carry there.</summary>
internal sealed record Wave(SampledState State, double Speed, double Limit)
{
    /// <summary>A lambda for a wave that is too fast with the present one.</summary>
    /// <remarks>The waves that a jump sends out are up to twice as fast as its sides'. Corners add to that.</remarks>
    public double LeastLambda(double lambda, int dimension) =>
        Speed * Math.Max(2 * lambda / Limit, Math.Min(1, lambda / Limit) * (dimension + 1));
}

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

    private static double SpectralRadius(double[][] matrix) => Eigen.ValuesOf(matrix).Max(value => value.Magnitude);
}
