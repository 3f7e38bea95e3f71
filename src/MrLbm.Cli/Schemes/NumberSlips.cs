using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace MrLbm.Cli;

/// <summary>
/// Finds numbers that are written in a scheme file as a formula would have them, and that C# reads otherwise.
/// </summary>
internal static class NumberSlips
{
    public static void Check(SyntaxTree tree, string path)
    {
        var slips = tree.GetRoot().DescendantNodes()
            .Select(node => Slip(node) is { } why ? DeclarationOnly.Error(path, node.GetLocation(), why) : null)
            .OfType<string>().Take(100).ToList();
        if (slips.Count > 0)
            throw new InputException(slips);
    }

    private static string? Slip(SyntaxNode node) => node switch
    {
        BinaryExpressionSyntax { RawKind: (int)SyntaxKind.ExclusiveOrExpression } power =>
            $"Outside quotes, ^ is not a power in C#. Write the value of {power}.",
        AttributeSyntax { ArgumentList.Arguments: var arguments } attribute => Slip(
            DeclarationOnly.NameOf(attribute), [.. arguments.Select(argument => argument.Expression)]),
        _ => null,
    };

    private static string? Slip(string attribute, ExpressionSyntax[] arguments) => (attribute, arguments) switch
    {
        ("Parameter", [_, var whole, LiteralExpressionSyntax { Token.Value: int or double } fraction]) =>
            $"{whole},{fraction} has a decimal comma. Write {whole}.{fraction}.",
        ("Parameter", [_, LiteralExpressionSyntax { Token.Value: string }]) =>
            "A default is a number of C#, without quotes: 1.5, or 1.0 / 3.",
        ("Relaxed" or "Conserved" or "Define", _) when arguments.Take(attribute == "Relaxed" ? 3 : 2)
            .FirstOrDefault(argument => argument.IsKind(SyntaxKind.NumericLiteralExpression)
                && argument.Parent is AttributeArgumentSyntax { NameEquals: null }) is { } number =>
            $"A formula needs quotes, even if it is a number. Write \"{number}\".",
        _ => null,
    };
}
