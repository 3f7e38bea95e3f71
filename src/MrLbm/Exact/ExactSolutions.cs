using MrLbm.Exact;

namespace MrLbm;

/// <summary>
/// Exact solutions of conservation laws in 1D. Each gives the state at a time, for <see cref="Errors.Against"/>.
/// </summary>
public static class ExactSolutions
{
    /// <summary>The entropy solution of <c>u_t + f(u)_x = 0</c>, by characteristics.</summary>
    /// <param name="speed">The derivative of the flux f. Once a shock has formed, it must be monotonic.</param>
    /// <param name="initial">u at time 0, as a function of x. It may jump.</param>
    /// <param name="axis">The domain. Unless it is periodic, u goes on beyond each end with its value there.</param>
    /// <returns>It throws a <see cref="SetupException"/> for a time at which it knows no solution.</returns>
    public static Func<double, StateFunction> ScalarLaw(
        Func<double, double> speed, Func<double, double> initial, Axis axis)
    {
        ArgumentNullException.ThrowIfNull(speed);
        ArgumentNullException.ThrowIfNull(initial);
        ArgumentNullException.ThrowIfNull(axis);
        var graph = new Lazy<InitialGraph>(() => new InitialGraph(speed, initial, axis));
        return time => new Characteristics(graph.Value, axis, time).Evaluate;
    }

    /// <summary>The Riemann problem of shallow water on the whole line.</summary>
    /// <param name="g">The gravity.</param>
    /// <param name="left">The depth and the discharge below <paramref name="jump"/>.</param>
    /// <param name="right">Likewise above it.</param>
    /// <param name="jump">Where the two states meet.</param>
    /// <exception cref="SetupException">The gravity or a depth is not positive.</exception>
    public static Func<double, StateFunction> ShallowWater(
        double g, (double H, double Q) left, (double H, double Q) right, double jump = 0)
    {
        Require(g > 0, "exact.g", "it must be above 0.");
        Require(left.H > 0 && right.H > 0, "initial", "the exact solver needs a depth above 0 on both sides.");

        // Water is a gas with gamma = 2 whose pressure depends on its density alone, in shocks too.
        var problem = new RiemannProblem(2, Gas(left), Gas(right), (_, pressure) => Math.Sqrt(2 * pressure / g));
        return Sampled(problem, jump, [gas => gas.Density, gas => gas.Density * gas.Velocity]);

        Gas Gas((double H, double Q) water) => new(water.H, water.Q / water.H, g * water.H * water.H / 2);
    }

    /// <summary>The Riemann problem of an ideal gas on the whole line.</summary>
    /// <param name="gamma">The ratio of specific heats.</param>
    /// <param name="left">The density, the momentum and the total energy below <paramref name="jump"/>.</param>
    /// <param name="right">Likewise above it.</param>
    /// <param name="jump">Where the two states meet.</param>
    /// <exception cref="SetupException">Gamma is not above 1, or a density or a pressure is not positive.</exception>
    public static Func<double, StateFunction> Euler(
        double gamma, (double Rho, double Q, double E) left, (double Rho, double Q, double E) right, double jump = 0)
    {
        Require(gamma > 1, "exact.gamma", "it must be above 1.");
        Require(Gas(left) is { Density: > 0, Pressure: > 0 } && Gas(right) is { Density: > 0, Pressure: > 0 },
            "initial", "the exact solver needs a density and a pressure above 0 on both sides.");

        var problem = new RiemannProblem(gamma, Gas(left), Gas(right), (ahead, pressure) => ahead.Density
            * ((gamma + 1) * pressure + (gamma - 1) * ahead.Pressure)
            / ((gamma - 1) * pressure + (gamma + 1) * ahead.Pressure));
        return Sampled(problem, jump,
        [
            gas => gas.Density,
            gas => gas.Density * gas.Velocity,
            gas => gas.Pressure / (gamma - 1) + gas.Density * gas.Velocity * gas.Velocity / 2,
        ]);

        Gas Gas((double Rho, double Q, double E) state) =>
            new(state.Rho, state.Q / state.Rho, (gamma - 1) * (state.E - state.Q * state.Q / state.Rho / 2));
    }

    private static Func<double, StateFunction> Sampled(
        RiemannProblem problem, double jump, Func<Gas, double>[] moments) => time => (points, conserved) =>
    {
        for (var index = 0; index < points.Count; index++)
        {
            var offset = points.X[index] - jump;
            var gas = problem.At(time > 0 ? offset / time : offset < 0 ? double.MinValue : double.MaxValue);
            for (var moment = 0; moment < moments.Length; moment++)
                conserved[moment * points.Count + index] = moments[moment](gas);
        }
    };

    private static void Require(bool holds, string key, string message)
    {
        if (!holds)
            throw new SetupException(new SetupProblem(key, message));
    }
}
