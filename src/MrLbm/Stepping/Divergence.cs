using MrLbm.Modelling;
using static System.FormattableString;

namespace MrLbm.Stepping;

/// <summary>Says where a run has diverged, and why it likely did.</summary>
internal static class Divergence
{
    /// <summary>A fault is noticed within this many steps.</summary>
    public const int StepsBetweenChecks = 8;

    /// <summary>Above this rate, a scheme damps next to nothing.</summary>
    private const double HighRate = 1.9;

    public static DivergenceException? Find(Lattice lattice)
    {
        if (lattice.FindFault() is not { } position)
            return null;

        var (model, steps) = (lattice.Model, lattice.Steps);
        return new(steps, position,
            Invariant($"The run diverged: after step {steps} (t = {steps * model.Dt:G6}) the state is not finite at ") +
            $"{position.Describe(model.Grid.Dimension)}. {FaultyFace(lattice) ?? LikelyCause(model)}");
    }

    private static string? FaultyFace(Lattice lattice)
    {
        for (var step = Math.Max(0, lattice.Steps - StepsBetweenChecks - 1); step < lattice.Steps; step++)
        {
            if (lattice.Boundary.FaultIn(step) is { } fault)
                return Invariant($"The cause is {fault.Key}: in step {step + 1} {fault.Message}");
        }

        return null;
    }

    private static string LikelyCause(Model model)
    {
        var tooFast = Invariant($"lambda = {model.Lambda:G6} is below the speed of the waves (raise it)");
        var rate = model.Kernels.Rates().Max() ?? 0;
        return rate > HighRate
            ? Invariant($"Likely cause: the relaxation rate {rate:G6} is too close to 2 for this mesh ") +
                $"(add viscosity, or raise max_level), or {tooFast}."
            : $"Likely cause: {tooFast}, " +
                "or a density or pressure fell to 0 at a steep front (lower the relaxation rates).";
    }
}
