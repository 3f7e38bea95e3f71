namespace MrLbm.Cli;

/// <summary>What <c>run</c> prints before and after the steps.</summary>
internal static class RunText
{
    public static string Opening(Case @case, Simulation simulation)
    {
        var (mesh, threads) = (@case.Setup.Mesh, @case.Setup.Threads);
        var levels = @case.IsUniform
            ? $"uniform on level {mesh.MaxLevel}"
            : $"levels {mesh.MinLevel} to {mesh.MaxLevel}";
        var scheme = @case.Scheme.Describe().Name + (mesh.Precision == Precision.Single ? " in single precision" : "");
        return $"{@case.Name}: {scheme}, {levels}, {simulation.FinestCellCount:N0} finest cells, "
            + $"{@case.Steps:N0} step{(@case.Steps == 1 ? "" : "s")}, "
            + (Ranks.Count > 1 ? $"{Ranks.Count} ranks of " : "") + $"{threads} thread{(threads == 1 ? "" : "s")}";
    }

    public static string Closing(Simulation simulation, Findings findings, string folder)
    {
        var seconds = simulation.Elapsed.TotalSeconds;
        var rate = seconds > 0 ? $", {simulation.LeafUpdates / seconds / 1e6:F1} million leaf updates per second" : "";
        return string.Join(Environment.NewLine,
        [
            $"Reached {(findings.Status == Findings.Steady ? "a steady state at " : "")}"
                + $"t = {simulation.Time:G6} in {seconds:F2} s{rate}.",
            $"{simulation.LeafCount:N0} leaves: compression {simulation.Compression:F1} %, "
                + $"{simulation.MeanCompression:F1} % on average.",
            .. simulation.UniformSteps > 0 && simulation.Setup.Mesh.MinLevel < simulation.Setup.Mesh.MaxLevel
                ? [$"{simulation.UniformSteps:N0} of {simulation.Steps:N0} steps ran on the uniform lattice, "
                    + "where that was quicker than adapting."]
                : (string[])[],
            .. findings.Errors.Select(moment =>
                $"Errors of {moment.Name}: "
                + string.Join(", ", moment.Known().Select(error => $"{error.Key} {error.Value:0.000e+0}"))),
            .. findings.Forces.Select(force =>
                $"Force on {force.Obstacle} along {force.Axis}, from t = {force.From:G4}: mean {force.Signal.Mean:G6}, "
                + $"amplitude {force.Signal.Amplitude:G4}"
                + (force.Signal.Frequency > 0 ? $", frequency {force.Signal.Frequency:G5}" : "")),
            $"The results are in {folder}",
        ]);
    }
}
