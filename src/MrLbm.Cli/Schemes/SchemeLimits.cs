using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace MrLbm.Cli;

/// <summary>Refuses the scheme files on which the C# compiler would run out of stack, time or memory.</summary>
internal static class SchemeLimits
{
    public const int MaxBrackets = 32;
    public const int MaxDepth = 200;
    public const int MaxConstants = 500;
    public const int MaxInterpolations = 500;
    public const int MaxDirective = 500;

    public static void CheckTokens(string text, string path, CSharpParseOptions language)
    {
        // The lexer itself recurses into directives and interpolated strings, so the bare text is looked at first.
        if (Regex.Match(text, $@"(?m)^[^\S\n]*#.{{{MaxDirective}}}") is { Success: true } line)
            throw Refusal(path, text, line.Index, $"A # line has at most {MaxDirective} characters.");
        if (Regex.Matches(text, "\\$@?\"").Skip(MaxInterpolations).FirstOrDefault() is { } start)
            throw Refusal(path, text, start.Index, $"A file has at most {MaxInterpolations} interpolated strings.");

        var depth = 0;
        foreach (var token in SyntaxFactory.ParseTokens(text, options: language))
        {
            depth += token.Text switch
            {
                "(" or "[" or "{" or "<" => 1,
                ")" or "]" or "}" or ">" when depth > 0 => -1,
                _ => 0,
            };
            if (depth > MaxBrackets)
                throw Refusal(path, text, token.SpanStart, $"Brackets nest at most {MaxBrackets} deep.");
        }
    }

    public static void CheckTree(SyntaxNode root, string path)
    {
        if (root.DescendantNodes().FirstOrDefault(node => node.Ancestors().Skip(MaxDepth).Any()) is { } deep)
            throw Refusal(path, deep, $"An expression nests or chains at most {MaxDepth} operations.");

        var constants = root.DescendantNodes().OfType<VariableDeclaratorSyntax>().ToList();
        if (constants.Count > MaxConstants)
            throw Refusal(path, constants[MaxConstants], $"A scheme file has at most {MaxConstants} constants.");

        // Constants that each repeat the one before grow exponentially.
        var byName = constants.ToLookup(constant => constant.Identifier.ValueText);
        var lengths = new Dictionary<SyntaxNode, double>();
        foreach (var node in root.DescendantNodes().Where(node => node is VariableDeclaratorSyntax or AttributeSyntax))
        {
            if (ExpandedLength(node) > TextFile.MaxCharacters)
                throw Refusal(path, node, $"Written out, this has over {TextFile.MaxCharacters} characters.");
        }

        double ExpandedLength(SyntaxNode node) => lengths.TryAdd(node, 0)
            ? lengths[node] = node.Span.Length + node.DescendantNodes().OfType<IdentifierNameSyntax>()
                .Sum(name => byName[name.Identifier.ValueText].Select(ExpandedLength).DefaultIfEmpty().Max())
            : lengths[node];
    }

    private static InputException Refusal(string path, string text, int position, string message) =>
        new($"{path}({text.AsSpan(0, position).Count('\n') + 1}): error: {message}");

    private static InputException Refusal(string path, SyntaxNode node, string message) =>
        new(DeclarationOnly.Error(path, node.GetLocation(), message));
}
