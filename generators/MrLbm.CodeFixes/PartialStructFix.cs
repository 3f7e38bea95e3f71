using System.Collections.Immutable;
using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace MrLbm.CodeFixes;

/// <summary>Makes a scheme a partial struct, and the types around it partial.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class PartialStructFix : CodeFixProvider
{
    private const string Title = "Make the scheme a partial struct";

    private static readonly SyntaxKind[] NotForAScheme =
        [SyntaxKind.StaticKeyword, SyntaxKind.SealedKeyword, SyntaxKind.AbstractKeyword, SyntaxKind.RefKeyword];

    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ImmutableArray.Create("MRLBM015");

    public override FixAllProvider GetFixAllProvider() => WellKnownFixAllProviders.BatchFixer;

    public override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        var root = await context.Document.GetSyntaxRootAsync(context.CancellationToken).ConfigureAwait(false);
        if (root?.FindToken(context.Span.Start).Parent is not TypeDeclarationSyntax type)
            return;

        // Editing the text leaves the user's comments and layout as they are.
        var changes = type.Ancestors().OfType<TypeDeclarationSyntax>()
            .Where(outer => !outer.Modifiers.Any(SyntaxKind.PartialKeyword))
            .Select(outer => new TextChange(new TextSpan(outer.Keyword.SpanStart, 0), "partial "))
            .Concat(ToPartialStruct(type))
            .OrderBy(change => change.Span.Start)
            .ToList();
        if (changes.Count == 0)
            return;

        var text = await context.Document.GetTextAsync(context.CancellationToken).ConfigureAwait(false);
        context.RegisterCodeFix(
            CodeAction.Create(Title, _ => Task.FromResult(context.Document.WithText(text.WithChanges(changes))), Title),
            context.Diagnostics);
    }

    private static IEnumerable<TextChange> ToPartialStruct(TypeDeclarationSyntax type)
    {
        foreach (var modifier in type.Modifiers.Where(modifier => NotForAScheme.Contains(modifier.Kind())))
            yield return new TextChange(TextSpan.FromBounds(modifier.SpanStart, modifier.GetNextToken().SpanStart), "");

        var isPartial = type.Modifiers.Any(SyntaxKind.PartialKeyword);
        if (isPartial && type.Kind() is SyntaxKind.StructDeclaration or SyntaxKind.RecordStructDeclaration)
            yield break;

        yield return new TextChange(
            TextSpan.FromBounds(type.Keyword.SpanStart, type.Identifier.GetPreviousToken().Span.End),
            (isPartial ? "" : "partial ") + (type is RecordDeclarationSyntax ? "record struct" : "struct"));
    }
}
