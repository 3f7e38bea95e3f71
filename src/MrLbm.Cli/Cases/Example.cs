using System.Reflection;

namespace MrLbm.Cli;

/// <summary>A case of the folder <c>examples</c>, which the tool carries inside it.</summary>
/// <param name="Name">The path below that folder, without the extension: <c>sod</c>, <c>flows/cavity</c>.</param>
/// <param name="Text">The case file.</param>
internal sealed record Example(string Name, string Text)
{
    private const string Folder = "examples/";
    private const string Extension = ".toml";

    /// <summary>All examples in alphabetical order, with those in folders last.</summary>
    public static IReadOnlyList<Example> All => field ??=
    [
        .. typeof(Example).Assembly.GetManifestResourceNames()
            .Where(resource => resource.StartsWith(Folder, StringComparison.Ordinal))
            .Select(Read)
            .OrderBy(example => example.Name.Contains('/'))
            .ThenBy(example => example.Name, StringComparer.Ordinal),
    ];

    /// <summary>The example of that name, which the tool's own code knows to exist.</summary>
    public static Example Named(string name) => All.Single(example => example.Name == name);

    private static Example Read(string resource)
    {
        using var reader = new StreamReader(Assembly.GetExecutingAssembly().GetManifestResourceStream(resource)!);

        // The line for editors is a path in the repository, which leads nowhere from a copy.
        var text = reader.ReadToEnd();
        if (text.StartsWith("#:schema", StringComparison.Ordinal))
            text = text[(text.IndexOf('\n') + 1)..];
        return new Example(resource[Folder.Length..^Extension.Length].Replace('\\', '/'), text);
    }
}
