using System.CommandLine;
using MrLbm.Algebra;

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
        string[] known = [.. command.Subcommands.Select(c => c.Name), .. command.Options.Select(o => o.Name)];

        // The parser takes a misspelt option for an argument, if one is still to come.
        var unknown = parsed.UnmatchedTokens
            .Concat(command.Arguments.SelectMany(argument => parsed.GetResult(argument)?.Tokens ?? [])
                .Select(token => token.Value))
            .Where(word => command is RootCommand || word.StartsWith("--", StringComparison.Ordinal))
            .Take(command is RootCommand ? 1 : int.MaxValue)
            .Select(word => $"{word} is not {(word.StartsWith('-') ? "an option" : "a command")}."
                + Spelling.Hint(word.Split('=')[0], known));
        var others = parsed.Errors.Select(error => error.Message).Where(line => !unknown.Any()
            || (command is not RootCommand && !line.StartsWith("Unrecognized", StringComparison.Ordinal)));
        throw new InputException([.. unknown.Concat(others).Select(line => $"{name}: {line}"), $"See {name} --help."]);
    }
}
