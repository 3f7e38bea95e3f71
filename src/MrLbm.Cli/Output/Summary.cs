using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Unicode;

namespace MrLbm.Cli;

/// <summary><c>summary.json</c>: the figures of a run.</summary>
internal static class Summary
{
    public static JsonObject Of(Case @case, Simulation simulation, IReadOnlyList<MomentErrors> errors) => new()
    {
        ["scheme"] = @case.Scheme.Describe().Name,
        ["steps"] = simulation.Steps,
        ["time"] = simulation.Time,
        ["finest_cells"] = simulation.FinestCellCount,
        ["leaves"] = simulation.LeafCount,
        ["leaf_updates"] = simulation.LeafUpdates,
        ["compression"] = simulation.Compression,
        ["mean_compression"] = simulation.MeanCompression,
        ["seconds"] = simulation.Elapsed.TotalSeconds,
        ["threads"] = simulation.Setup.Threads,
        ["totals"] = Numbers(@case.Scheme.Describe().Conserved.Select(moment => moment.Name).Zip(simulation.Totals())),
        ["errors"] = Map(errors, moment => moment.Name, moment => Numbers(moment.Known())),
        ["forces"] = Map(
            simulation.Setup.Obstacles,
            obstacle => obstacle.Name,
            obstacle => new JsonArray([.. simulation.Force(obstacle.Name).Select(Number)])),
        ["probes"] = Map(
            @case.Probes,
            probe => probe.Name,
            probe => Numbers(simulation.FieldNames.Zip(simulation.Sample(probe.At)))),
    };

    public static void Write(JsonObject summary, Stream stream)
    {
        var encoder = JavaScriptEncoder.Create(UnicodeRanges.All);
        var options = new JsonWriterOptions { Indented = true, NewLine = "\n", Encoder = encoder };
        using (var writer = new Utf8JsonWriter(stream, options))
            summary.WriteTo(writer);
        stream.Write("\n"u8);
    }

    // JSON has no NaN, which a field such as q / h is where h is 0.
    private static JsonNode? Number(double value) => double.IsFinite(value) ? value : null;

    private static JsonObject Numbers(IEnumerable<(string Key, double Value)> values) =>
        Map(values, pair => pair.Key, pair => Number(pair.Value));

    private static JsonObject Map<T>(IEnumerable<T> items, Func<T, string> key, Func<T, JsonNode?> value) =>
        new(items.Select(item => KeyValuePair.Create(key(item), value(item))));
}
