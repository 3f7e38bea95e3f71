namespace MrLbm.Cli;

/// <summary>The text files that the tool carries inside it. The project file gives them their names.</summary>
internal static class Embedded
{
    public static string Text(string name)
    {
        using var reader = new StreamReader(typeof(Embedded).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
