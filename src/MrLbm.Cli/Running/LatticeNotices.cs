namespace MrLbm.Cli;

/// <summary>
/// Says when a run has changed between its adapted mesh and the uniform lattice, and passes progress on.
/// </summary>
internal sealed class LatticeNotices(Simulation simulation, Terminal terminal, IProgress<RunProgress> next)
    : IProgress<RunProgress>
{
    private (long All, long Uniform) seen = (simulation.Steps, simulation.UniformSteps);

    /// <summary>A resumed run may be on the uniform lattice already.</summary>
    private bool isUniform = simulation.Setup.Mesh.MinLevel == simulation.Setup.Mesh.MaxLevel ||
        (simulation.UniformSteps > 0 && simulation.LeafCount == simulation.FinestCellCount);

    public void Report(RunProgress value)
    {
        var uniform = simulation.UniformSteps - seen.Uniform;
        var adaptive = value.Step - seen.All - uniform;
        if ((isUniform ? adaptive : uniform) > 0)
        {
            var step = seen.All + (isUniform ? uniform : adaptive);
            isUniform = !isUniform;
            terminal.Out.WriteLine(isUniform
                ? $"From step {step:N0} on, adapting does not pay: the run uses the uniform lattice."
                : $"From step {step:N0} on, the flow is calm enough: the mesh adapts again.");
        }

        seen = (value.Step, simulation.UniformSteps);
        next.Report(value);
    }
}
