using System.Reflection;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace MrLbm.Cli;

/// <summary><c>summary.json</c>: the figures of a run.</summary>
internal static class Summary
{
    private static string? Version =>
        typeof(Summary).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion;

    public static JsonObject Of(Case @case, Simulation simulation, Findings findings, RunWarnings warnings) => new()
    {
        ["status"] = findings.Status,
        ["warnings"] = new JsonArray([.. warnings.Printed.Select(line => (JsonNode)line)]),
        ["version"] = Version,
        ["scheme"] = @case.Scheme.Describe().Name,
        ["precision"] = simulation.Setup.Mesh.Precision == Precision.Single ? "single" : "double",
        ["steps"] = simulation.Steps,
        ["time"] = simulation.Time,
        ["finest_cells"] = simulation.FinestCellCount,
        ["leaves"] = simulation.LeafCount,
        ["leaf_updates"] = simulation.LeafUpdates,
        ["uniform_steps"] = simulation.UniformSteps,
        ["compression"] = simulation.Compression,
        ["mean_compression"] = simulation.MeanCompression,
        ["seconds"] = simulation.Elapsed.TotalSeconds,
        ["phases"] = Numbers(simulation.PhaseTimes.Select(phase => (phase.Name, phase.Time.TotalSeconds))),
        ["ranks"] = Ranks.Count,
        ["threads"] = simulation.Setup.Threads,
        ["totals"] = Numbers(@case.Scheme.Describe().Conserved.Select(moment => moment.Name).Zip(simulation.Totals())),
        ["errors"] = Map(findings.Errors, moment => moment.Name, moment => Numbers(moment.Known())),
        ["forces"] = Map(
        simulation.Setup.Obstacles,
        obstacle => obstacle.Name,
        obstacle => new JsonArray([.. simulation.Force(obstacle.Name).Select(Number)])),
        ["torques"] = Map(
        simulation.Setup.Obstacles,
        obstacle => obstacle.Name,
        obstacle => new JsonArray([.. simulation.Torque(obstacle.Name).Select(Number)])),
        ["fluxes"] = Map(
        simulation.Fluxes(),
        flux => flux.Place,
        flux => Numbers(@case.Scheme.Describe().Conserved.Select(moment => moment.Name).Zip(flux.Moments))),
        ["force_statistics"] = Map(
        findings.Forces.GroupBy(force => force.Obstacle),
        forces => forces.Key,
        forces => Map(forces, force => force.Axis, Statistics)),
        ["probes"] = Map(
        @case.Probes,
        probe => probe.Name,
        probe => Numbers(simulation.FieldNames.Zip(simulation.Sample(probe.At))
            .Concat(simulation.Means.FieldNames.Zip(simulation.Means.Sample(probe.At))))),
    };

    public static void Write(JsonObject summary, Stream stream)
    {
        var encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping;
        var options = new JsonWriterOptions { Indented = true, NewLine = "\n", Encoder = encoder };
        using (var writer = new Utf8JsonWriter(stream, options))
            summary.WriteTo(writer);
        stream.Write("\n"u8);
    }

    private static JsonObject Statistics(ForceStatistics force) => Numbers(
    [
        ("mean", force.Signal.Mean), ("amplitude", force.Signal.Amplitude), ("min", force.Signal.Min),
        ("max", force.Signal.Max), ("frequency", force.Signal.Frequency), ("from", force.From),
    ]);

    // JSON has no NaN, which a field such as q / h is where h is 0.
    private static JsonNode? Number(double value) => double.IsFinite(value) ? value : null;

    private static JsonObject Numbers(IEnumerable<(string Key, double Value)> values) =>
        Map(values, pair => pair.Key, pair => Number(pair.Value));

    private static JsonObject Map<T>(IEnumerable<T> items, Func<T, string> key, Func<T, JsonNode?> value) =>
        new(items.Select(item => KeyValuePair.Create(key(item), value(item))));
}
