using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;

namespace MrLbm.Cli.Tests;

/// <summary>What a call of the tool gave.</summary>
internal sealed record Outcome(int Code, string Out, string Error)
{
    public string[] ErrorLines => Error.Split(Environment.NewLine, StringSplitOptions.RemoveEmptyEntries);
}

/// <summary>A folder for one test's files, with spaces and accents in its name, and the tool to call on them.</summary>
internal sealed class Workspace : IDisposable
{
    static Workspace() =>
        Environment.SetEnvironmentVariable("MRLBM_CACHE", Path.Combine(AppContext.BaseDirectory, "scheme-cache"));

    /// <summary>The root of the repository.</summary>
    public static string Repository { get; } = FindRepository(AppContext.BaseDirectory);

    public string Folder { get; } = Directory.CreateTempSubdirectory("mrlbm é 数 ").FullName;

    public string PathOf(string name) => Path.Combine(Folder, name);

    public string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        File.WriteAllBytes(PathOf(name), bytes);
        return PathOf(name);
    }

    /// <summary>Calls the tool. In what it prints, paths are relative to this folder.</summary>
    public Outcome Call(params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        var code = Tool.Run(arguments, new Terminal(output, error));
        var prefix = Folder + Path.DirectorySeparatorChar;
        return new Outcome(code, output.ToString().Replace(prefix, ""), error.ToString().Replace(prefix, ""));
    }

    /// <summary>Runs a text as <c>case.toml</c> into <c>out</c>, with <c>finest.csv</c> and no picture.</summary>
    public Outcome Run(string text, params string[] options) => RunFile(Write("case.toml", text), options);

    public Outcome RunFile(string path, params string[] options) => Call(
    [
        "run", path, "--out", PathOf("out"), .. Samples.Set("output.picture=false", "output.finest=true"), .. options,
    ]);

    /// <summary>The summary of a run that must succeed.</summary>
    public JsonNode Summarize(string text, params string[] options)
    {
        var outcome = Run(text, options);
        Assert.True(outcome.Code == Tool.Done, outcome.Error);
        return Summary();
    }

    public JsonNode Summary() => JsonNode.Parse(File.ReadAllText(PathOf("out/summary.json")))!;

    /// <summary>A column of <c>out/finest.csv</c>.</summary>
    public double[] Finest(string column)
    {
        var rows = File.ReadLines(PathOf("out/finest.csv")).Select(line => line.Split(',')).ToList();
        var index = Array.IndexOf(rows[0], column);
        return [.. rows.Skip(1).Select(row => double.Parse(row[index], CultureInfo.InvariantCulture))];
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    private static string FindRepository(string folder) =>
        File.Exists(Path.Combine(folder, "MrLbm.Gen.sln")) ? folder : FindRepository(Path.GetDirectoryName(folder)!);
}
