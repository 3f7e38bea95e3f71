using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;
using MrLbm.Generator.Reading;

namespace MrLbm.Generator.Diagnostics;

/// <summary>Finds the characters of the source that a fault is about.</summary>
internal static class FaultLocator
{
    public static IEnumerable<Diagnostic> Locate(
        CompiledScheme scheme, Compilation compilation, CancellationToken cancellation)
    {
        var declared = scheme.Declaration.Type;
        var type = compilation.GetSymbolsWithName(declared.Name, SymbolFilter.Type, cancellation)
            .OfType<INamedTypeSymbol>()
            .FirstOrDefault(symbol => DeclarationReader.Read(symbol) == scheme.Declaration);
        return scheme.Faults.Select(fault =>
            Diagnostic.Create(fault.Descriptor, type is null ? null : Locate(type, fault.Place), fault.Message));
    }

    private static Location Locate(ISymbol type, FaultSite place)
    {
        if (place.Attribute is not { } index)
            return type.Locations[0];

        var attribute = DeclarationReader.AttributesOf(type)[index];
        var syntax = (AttributeSyntax)attribute.ApplicationSyntaxReference!.GetSyntax();
        var expression = syntax.ArgumentList?.Arguments
            .Where((argument, position) => place.Argument == KeyOf(argument, position, attribute))
            .FirstOrDefault()?.Expression;
        if (place.Range is not { Length: > 0 } range
            || expression is not LiteralExpressionSyntax { Token: var token } || OffsetsOf(token) is not { } offsets)
        {
            return ((SyntaxNode?)expression ?? syntax).GetLocation();
        }

        var span = TextSpan.FromBounds(token.SpanStart + offsets[range.Start], token.SpanStart + offsets[range.End]);
        return Location.Create(syntax.SyntaxTree, span);
    }

    private static string? KeyOf(AttributeArgumentSyntax argument, int position, AttributeData attribute) =>
        (argument.NameEquals?.Name ?? argument.NameColon?.Name)?.Identifier.ValueText
        ?? attribute.AttributeConstructor?.Parameters.ElementAtOrDefault(position)?.Name;

    // Where each character of a string's value, and its end, lie in the literal.
    private static List<int>? OffsetsOf(SyntaxToken literal)
    {
        var (text, value) = (literal.Text, literal.ValueText);
        var (position, indentation) = literal.Kind() switch
        {
            SyntaxKind.MultiLineRawStringLiteralToken =>
                (text.IndexOf('\n') + 1, text.TrimEnd('"').Length - text.LastIndexOf('\n') - 1),
            SyntaxKind.SingleLineRawStringLiteralToken => (text.Length - text.TrimStart('"').Length, 0),
            _ => (text.IndexOf('"') + 1, 0),
        };

        var offsets = new List<int>();
        while (offsets.Count < value.Length && position < text.Length)
        {
            if (position > 0 && text[position - 1] == '\n')
                position += text.Skip(position).Take(indentation).TakeWhile(c => c is not ('\r' or '\n')).Count();
            offsets.Add(position);
            var width = literal.IsKind(SyntaxKind.StringLiteralToken) ? WidthAt(text, position) : 1;
            if (width == @"\U00000000".Length && char.IsHighSurrogate(value[offsets.Count - 1]))
                offsets.Add(position);
            position += width;
        }

        return offsets.Count == value.Length ? [.. offsets, position] : null;
    }

    private static int WidthAt(string literal, int position)
    {
        if (literal[0] == '@')
            return literal[position] == '"' ? 2 : 1;
        return literal[position] != '\\' ? 1 : literal.ElementAtOrDefault(position + 1) switch
        {
            'u' => 6,
            'U' => 10,
            'x' => 2 + literal.Skip(position + 2).Take(4).TakeWhile(Uri.IsHexDigit).Count(),
            _ => 2,
        };
    }
}
