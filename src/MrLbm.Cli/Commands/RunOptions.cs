using System.CommandLine;

namespace MrLbm.Cli;

/// <summary>The options of every command that runs simulations.</summary>
internal sealed class RunOptions
{
    private readonly Option<string> folder = new("--out") { HelpName = "DIR" };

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

    public RunOptions(Command command, string defaultFolder)
    {
        command.Add(folder);
        command.Add(settings);
        command.Add(threads);
        folder.Description = $"The folder for the results. Default: {defaultFolder}.";
        folder.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: var name }] && string.IsNullOrWhiteSpace(name))
                result.AddError("--out needs the name of a folder.");
        });
    }

    public string? Folder(ParseResult parsed) => parsed.GetValue(folder);

    public IReadOnlyList<string> Settings(ParseResult parsed) => parsed.GetValue(settings) ?? [];

    public string? Threads(ParseResult parsed) => parsed.GetValue(threads);
}
