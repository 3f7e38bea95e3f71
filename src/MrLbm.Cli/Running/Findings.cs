namespace MrLbm.Cli;

/// <summary>What is known of a run besides its state.</summary>
/// <param name="Status">How it ended: one of the constants here.</param>
/// <param name="Errors">Those of the state, if it has any.</param>
/// <param name="Forces">Each component of each force.</param>
internal sealed record Findings(
    string Status, IReadOnlyList<MomentErrors> Errors, IReadOnlyList<ForceStatistics> Forces)
{
    public const string Done = "done";
    public const string Steady = "steady";
    public const string Interrupted = "interrupted";
    public const string OutOfMemory = "out of memory";
    public const string CannotWrite = "cannot write";
    public const string Diverged = "diverged";
}

/// <summary>A component of a force over the last part of a run, which begins at the time <c>From</c>.</summary>
internal sealed record ForceStatistics(string Obstacle, string Axis, double From, Oscillation Signal)
{
    private const int MostSteps = 1 << 20;

    /// <summary>Measures the last quarter of the steps.</summary>
    public static IReadOnlyList<ForceStatistics> Of(Simulation simulation, Series series)
    {
        var components = simulation.Setup.Obstacles.SelectMany(obstacle =>
            SetupReader.AxisNames.Take(simulation.Setup.Axes.Count).Select(axis => (obstacle.Name, Axis: axis)))
                .ToList();
        if (components is [])
            return [];

        var first = simulation.Steps - Math.Min(simulation.Steps / 4, MostSteps);
        var rows = series.Read(["step", .. components.Select(force => $"forces.{force.Name}.{force.Axis}")])
            .Where(row => row[0] >= first && row[0] <= simulation.Steps).ToList();
        return rows is [] ? [] : [.. components.Select((force, index) => Measure(force.Name, force.Axis, index + 1))];

        ForceStatistics Measure(string obstacle, string axis, int column)
        {
            var signal = Oscillation.Of(rows.ConvertAll(row => row[column]), simulation.Dt);
            var isNoise = signal.Amplitude < RoundOffOf(simulation, obstacle);
            return new(obstacle, axis, rows[0][0] * simulation.Dt, isNoise ? signal with { Frequency = 0 } : signal);
        }
    }

    /// <summary>A component that should be 0 has the round-off of the others, and of the torque.</summary>
    private static double RoundOffOf(Simulation simulation, string obstacle)
    {
        var length = simulation.Setup.Axes.Max(axis => axis.Max - axis.Min);
        var loads = simulation.Force(obstacle).Concat(simulation.Torque(obstacle).Select(torque => torque / length));
        return (simulation.Setup.Mesh.Precision == Precision.Single ? 1e-6 : 1e-12)
            * loads.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();
    }
}
