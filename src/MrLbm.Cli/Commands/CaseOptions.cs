using System.CommandLine;

namespace MrLbm.Cli;

/// <summary>The argument and the options of every command that runs a case.</summary>
internal sealed class CaseOptions
{
    private readonly Argument<string> path = new("CASE") { Description = "The case file (TOML)." };

    private readonly Option<string> folder = new("--out")
    {
        Description = "The folder for the results. Default: out/<name of the case>.",
        HelpName = "DIR",
    };

    private readonly Option<string[]> settings = new("--set")
    {
        Description = "Overrides one key of the case. May be repeated.",
        HelpName = "TABLE.KEY=VALUE",
    };

    private readonly Option<string> threads = new("--threads")
    {
        Description = "The number of threads. Default: all cores. Results do not depend on it.",
        HelpName = "N",
    };

    public CaseOptions(Command command)
    {
        command.Add(path);
        command.Add(folder);
        command.Add(settings);
        command.Add(threads);
        folder.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: var name }] && string.IsNullOrWhiteSpace(name))
                result.AddError("--out needs the name of a folder.");
        });
    }

    /// <summary>Loads the case with the command line's settings, and then with <paramref name="more"/>.</summary>
    public Case Load(ParseResult parsed, params IEnumerable<string> more) =>
        Case.Load(
            parsed.GetRequiredValue(path), [.. parsed.GetValue(settings) ?? [], .. more], parsed.GetValue(threads));

    public string Folder(ParseResult parsed) =>
        parsed.GetValue(folder) ?? Path.Combine("out", Path.GetFileNameWithoutExtension(parsed.GetRequiredValue(path)));
}
