using System.Text.RegularExpressions;
using Tomlyn.Syntax;

namespace MrLbm.Cli;

/// <summary>Says what to do about a line that is not TOML, where the parser says only what it expected.</summary>
internal static class TomlAdvice
{
    private const int MaxLines = 20;
    private const int LongestLine = 500;

    private const string UnquotedValue =
        @"^[^=]*=\s*(?!(?:true|false|inf|[-+]?\d[\d.]*(?:[eE][-+]?\d+)?)\s*$)([^\s""'\[{][^""']*?)\s*$";

    public static List<string> Explain(IEnumerable<DiagnosticMessage> diagnostics, string text, string path)
    {
        var lines = text.Split('\n');
        return [.. diagnostics
            .DistinctBy(diagnostic => diagnostic.Span.Start.Line)
            .OrderBy(diagnostic => diagnostic.Span.Start.Line)
            .Take(MaxLines)
            .Select(diagnostic =>
            {
                var index = Math.Clamp(diagnostic.Span.Start.Line, 0, lines.Length - 1);
                var line = Shortened(lines[index]);
                var key = Regex.Match(line, @"^\s*([\w.-]+)\s*=") is { Success: true } at ? $"{at.Groups[1]}: " : "";
                var advice = Advice(line) ?? $"this is not valid TOML. {Shortened(diagnostic.Message)}.";
                return $"{path}:{index + 1}: {key}{advice}";
            })];
    }

    private static string Shortened(string text) => text.Length > LongestLine ? text[..LongestLine] : text;

    private static string? Advice(string line)
    {
        // What is left of the line without its quoted texts and its comment.
        var bare = Regex.Replace(line, "\"[^\"]*\"|'[^']*'|#.*", found => found.Value[0] == '#' ? "" : "\"\"");
        if (bare.Contains(TextFile.Undecoded))
            return $"the line {TextFile.UndecodedRemedy}";
        if (Regex.IsMatch(bare, "[\u201c\u201d\u201e\u2018\u2019\u00ab\u00bb]"))
            return "the line has typographic quotes. Write plain ones: \"text\".";
        if (Regex.Match(bare, @"=\s*([-+]?\d+),(\d+(?:[eE][-+]?\d+)?)") is { Success: true } comma)
            return $"{comma.Groups[1]},{comma.Groups[2]} has a decimal comma. Write {comma.Result("$1.$2")}.";
        if (Regex.IsMatch(bare, @"(?<![\w.])(\.\d|\d+\.(?!\w))"))
            return "a number needs a digit on each side of its point, as in 0.5 and 1.0.";
        if (Regex.IsMatch(line, "^[^#]*=\\s*\"[^\"]*\\\\"))
            return "a backslash in double quotes starts an escape. Write / in a path.";
        if (Regex.Match(bare, @"^\s*(\w*[^\x00-\x7f]\w*)\s*=") is { Success: true } name)
            return $"a key with such letters needs quotes. Write \"{name.Groups[1]}\".";
        if (Regex.Match(bare, @"=\s*(True|TRUE|False|FALSE)\s*$") is { Success: true } flag)
            return $"write {flag.Groups[1].Value.ToLowerInvariant()}, in lower case.";
        if (Regex.Match(bare, UnquotedValue) is { Success: true } value)
            return $"a text or a formula needs quotes. Write \"{value.Groups[1]}\".";
        return null;
    }
}
