using System.CommandLine;

namespace MrLbm.Cli;

/// <summary>Words the mistakes in a command line.</summary>
internal static class UsageMistakes
{
    public static void ThrowIfAny(ParseResult parsed)
    {
        if (parsed.Errors.Count == 0)
            return;

        var command = parsed.CommandResult.Command;
        var name = command is RootCommand ? "mrlbm" : $"mrlbm {command.Name}";

        // The parser takes a misspelt option for an argument, if one is still to come.
        var words = parsed.UnmatchedTokens
            .Concat(command.Arguments.SelectMany(argument => parsed.GetResult(argument)?.Tokens ?? [])
                .Select(token => token.Value))
            .Where(word => command is RootCommand || IsOption(word) || parsed.UnmatchedTokens.Contains(word))
            .ToList();
        var unknown = words.Where(word => IsOption(word) || !words.Exists(IsOption))
            .Take(command is RootCommand ? 1 : int.MaxValue)
            .Select(word => Explain(word, command));
        var others = parsed.Errors.Select(error => error.Message).Where(line => !unknown.Any()
            || (command is not RootCommand && !line.StartsWith("Unrecognized", StringComparison.Ordinal)));
        throw new InputException([.. unknown.Concat(others).Select(line => $"{name}: {line}"), $"See {name} --help."]);
    }

    // Word processors turn two hyphens into a dash.
    private static bool IsOption(string word) => word is ['-' or '\u2013' or '\u2014', not (>= '0' and <= '9'), ..];

    private static string Explain(string word, Command command) => word switch
    {
        _ when IsOption(word) => $"{word} is not an option." + Section.Suggest(
            "--" + word.TrimStart('-', '\u2013', '\u2014').Split('=')[0], [.. command.Options.Select(o => o.Name)]),
        _ when command is not RootCommand => $"{word} is one word too many. " + (word.Contains('=')
            ? "Each setting needs a --set of its own."
            : "A value with spaces needs quotes, and a setting is TABLE.KEY=VALUE."),
        _ when word.EndsWith(".toml", StringComparison.Ordinal) => $"a command comes first: mrlbm run {word}",
        _ => $"{word} is not a command.{Section.Suggest(word, [.. command.Subcommands.Select(c => c.Name)])}",
    };
}
