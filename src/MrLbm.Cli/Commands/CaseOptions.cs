using System.CommandLine;

namespace MrLbm.Cli;

/// <summary>The argument and the options of every command that runs a case.</summary>
internal sealed class CaseOptions
{
    private readonly Argument<string> path = new("CASE") { Description = "The case file (TOML)." };
    private readonly RunOptions options;

    public CaseOptions(Command command)
    {
        command.Add(path);
        options = new(command, "out/<name of the case>");
    }

    /// <summary>Loads the case with the command line's settings, and then with <paramref name="more"/>.</summary>
    public Case Load(ParseResult parsed, params IEnumerable<string> more) => Ranks.Together(() =>
    {
        var @case =
            Case.Load(parsed.GetRequiredValue(path), [.. options.Settings(parsed), .. more], options.Threads(parsed));
        if (Ranks.Count == 1)
            return @case;
        var own = string.Join(
            '\0', [@case.Text, .. @case.Settings, .. @case.Inputs.Values, .. CaseDescription.Of(@case).Values]);
        return Ranks.FromFirst(() => own) == own ? @case : throw new InputException(
            $"{@case.Path}: the ranks have read different cases, settings or files. Give all the same. "
            + "With MRLBM_MPI=none each process runs on its own.");
    });

    public string Folder(ParseResult parsed) =>
        options.Folder(parsed) ?? Path.Combine("out", Path.GetFileNameWithoutExtension(parsed.GetRequiredValue(path)));
}
