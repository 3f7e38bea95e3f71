using static System.FormattableString;

namespace MrLbm.Stepping;

/// <summary>Says where a run has diverged, and why it likely did.</summary>
internal static class Divergence
{
    /// <summary>From this rate on, a scheme damps next to nothing.</summary>
    private const double HighRate = 1.95;

    public static DivergenceException? Find(Lattice lattice)
    {
        if (lattice.FindFault() is not { } position)
            return null;

        var (model, steps) = (lattice.Model, lattice.Steps);
        var tooFast = Invariant($"lambda = {model.Lambda:G6} is below the speed of the waves (raise it)");
        var rate = model.Kernels.Rates().Max() ?? 0;
        var cause = rate >= HighRate
            ? Invariant($"the relaxation rate {rate:G6} is too close to 2 for this mesh (add viscosity, or raise max_level), or {tooFast}")
            : $"{tooFast}, or a density or pressure fell to 0 at a steep front (lower the relaxation rates)";
        return new(steps, position,
            Invariant($"The run diverged: after step {steps} (t = {steps * model.Dt:G6}) the state is not finite at ") +
            $"{position.Describe(model.Grid.Dimension)}. Likely cause: {cause}.");
    }
}
