using System.Text.RegularExpressions;
using Tomlyn.Syntax;

namespace MrLbm.Cli;

/// <summary>Says what to do about a line that is not TOML, where the parser says only what it expected.</summary>
internal static class TomlAdvice
{
    private const int MaxLines = 20;
    private const int LongestLine = 500;

    private const string UnquotedValue =
        @"=\s*(?!(?:true|false|inf|[-+]?\d[\d.]*(?:[eE][-+]?\d+)?)\s*$)([^\s""'\[{][^""'{}]*?)\s*$";

    private const string Number = @"^\s*[-+]?\d[\d.]*(?:[eE][-+]?\d+)?\s*$";

    // The first that matches a line, without its texts and its comment, gives the advice.
    private static readonly (string Pattern, string Advice)[] Slips =
    [
        ($"{TextFile.Undecoded}", $"the line {TextFile.UndecodedRemedy}"),
        ("[\u201c\u201d\u201e\u2018\u2019\u00ab\u00bb]",
            "the line has typographic quotes. Write plain ones: \"text\"."),
        (@"^\s*[%;!]|//", "a comment starts with #."),
        (@"^(?:[^""']|"""")*[""'](?!"")", "a quote is not closed. End the text on its own line."),
        (@"=\s*([-+]?\d+),(\d+(?:[eE][-+]?\d+)?)", "$1,$2 has a decimal comma. Write $1.$2."),
        (@"(?<![\w.])(\.\d|\d+\.(?!\w))", "a number needs a digit on each side of its point, as in 0.5 and 1.0."),
        (@"=\s*([-+]?[\d.]+)[dD]([-+]?\d+)\s*$", "an exponent follows an e. Write $1e$2."),
        (@"=\s*([-+]?)0+(\d[\d.]*)\s*$", "a number has no leading zeros. Write $1$2."),
        (@"^\s*(\w*[^\x00-\x7f]\w*)\s*=", "a key with such letters needs quotes. Write \"$1\"."),
        (@"^\s*\[+[^\]]*$", "a table's name needs its closing bracket, as in [mesh] or [[probe]]."),
        (@"^\s*([\w.-]+)\s*:", "= stands between a key and its value. Write $1 = in place of the colon."),
        (@"^\s*(\w+) +(\w+)\s*=", "a key has no spaces. Write $1_$2."),
        (@"^\s*([A-Za-z_]+)\s*$", "a line is [$1] for a table, or $1 = VALUE for a key."),
        (@"=\s*$", "the value is missing. Give one, or remove the line."),
        (@"=[^{\[]*([,;])\s*$|=.*[}\]]\s*([,;])\s*$", "nothing ends a line. Remove the last $1$2"),
        (@"=\s*(?:True|TRUE)\s*$", "write true, in lower case."),
        (@"=\s*(?:False|FALSE)\s*$", "write false, in lower case."),
        (@"=\s*\(([^()]*,[^()]*)\)\s*$", "a list has square brackets. Write [$1]."),
        (@"=\s*\[\s*([-+\d.eE]+)(?:\s+|\s*[;:]\s*)([-+]?\d[-+\d.eE]*)\s*\]", "commas separate a list. Write [$1, $2]."),
        (@"=\s*\[[^\]]*$", "the list is not closed. Add ]."),
        (@"=\s*\{[^}]*$", "the table is not closed. Add }."),
    ];

    /// <param name="diagnostics">The parser's.</param>
    /// <param name="text">The document.</param>
    /// <param name="path">Its file.</param>
    /// <param name="isToml">Whether a text parses.</param>
    public static List<string> Explain(
        IEnumerable<DiagnosticMessage> diagnostics, string text, string path, Func<string, bool> isToml)
    {
        var lines = Array.ConvertAll(text.Split('\n'), Shortened);
        var faults = diagnostics
            .Select(fault => (Index: Math.Clamp(fault.Span.Start.Line, 0, lines.Length - 1), fault.Message))
            .DistinctBy(fault => fault.Index).OrderBy(fault => fault.Index).Take(10 * MaxLines).ToList();

        // A bracket that is left open shows only on a later line.
        var open = Array.FindLastIndex(lines, faults[0].Index, IsOpen);
        if (open >= 0 && lines[open..].SelectMany(Bare).Sum(c => c is '[' or '{' ? 1 : c is ']' or '}' ? -1 : 0) > 0)
            faults[0] = faults[0] with { Index = open };

        // After a fault the parser stumbles over good lines too, so a later line counts only if it is wrong by itself.
        return [.. faults
            .Where((fault, order) => order == 0 || (Regex.IsMatch(lines[fault.Index], @"^\s*(\[|[\w.-]+\s*[=:])")
                && !IsOpen(lines[fault.Index]) && !isToml(lines[fault.Index])))
            .Take(MaxLines)
            .Select(fault =>
            {
                var line = lines[fault.Index];
                var key = Regex.Match(line, @"^\s*([\w.-]+)\s*=") is { Success: true } at ? $"{at.Groups[1]}: " : "";
                var advice = Advice(line) ?? $"this is not valid TOML. {Shortened(fault.Message)}.";
                return $"{path}:{fault.Index + 1}: {key}{advice}";
            })];
    }

    private static string Shortened(string text) => text.Length > LongestLine ? text[..LongestLine] : text;

    // What is left of a line without its comment, and with its quoted texts emptied.
    private static string Bare(string line) =>
        Regex.Replace(line, "\"[^\"]*\"|'[^']*'|#.*", found => found.Value[0] == '#' ? "" : "\"\"").TrimEnd();

    // Whether a value goes on, or should, in the next line.
    private static bool IsOpen(string line) =>
        line.Contains("\"\"\"") || line.Contains("'''") || Regex.IsMatch(Bare(line), @"=\s*(\[[^\]]*|\{[^}]*)$");

    private static string? Advice(string line)
    {
        if (Regex.IsMatch(line, "^[^#]*=\\s*\"[^\"]*\\\\"))
            return "a backslash in double quotes starts an escape. Write / in a path.";

        var bare = Bare(line);
        foreach (var (pattern, advice) in Slips)
        {
            if (Regex.Match(bare, pattern) is { Success: true } slip)
                return slip.Result(advice);
        }

        // The value, or an item of a list or of an inline table.
        var unquoted = Regex.Match(bare, @"^[^=]*" + UnquotedValue) is { Success: true } whole
            ? whole.Groups[1].Value
            : Regex.Matches(bare, @"(?<==.*[\[=,])([^\[\]{}=,""]+)(?=[\]},])").Select(item => item.Value.Trim())
                .FirstOrDefault(item => item.Length > 0 && !Regex.IsMatch(item, Number));
        return unquoted is null ? null : $"a text or a formula needs quotes. Write \"{unquoted}\".";
    }
}
