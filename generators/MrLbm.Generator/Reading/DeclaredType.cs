using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace MrLbm.Generator.Reading;

/// <summary>The type that carries a declaration.</summary>
/// <param name="Name">Its own name.</param>
/// <param name="FullName">Its name with namespace and outer types, as C# writes it.</param>
/// <param name="Namespace">Its namespace, or null for the global one.</param>
/// <param name="Headers">The partial declarations to open, outermost first.</param>
/// <param name="Members">The names of the members that the user wrote.</param>
/// <param name="IsDocumented">Whether the user wrote a documentation comment.</param>
/// <param name="Flaw">Why the type cannot be implemented, or null.</param>
internal sealed record DeclaredType(
    string Name,
    string FullName,
    string? Namespace,
    EquatableArray<string> Headers,
    EquatableArray<string> Members,
    bool IsDocumented,
    string? Flaw)
{
    /// <summary>The name of the generated file. Such names ignore case, so a hash of the exact name is added.</summary>
    public string HintName
    {
        get
        {
            var hash = FullName.Aggregate(2166136261, (fnv, character) => unchecked((fnv ^ character) * 16777619));
            var letters = string.Concat(
                FullName.Where(character => char.IsLetterOrDigit(character) || character == '.'));
            return $"{letters}.{hash.ToString("x8", CultureInfo.InvariantCulture)}.g.cs";
        }
    }

    public static DeclaredType Of(INamedTypeSymbol type)
    {
        var nesting = new List<INamedTypeSymbol>();
        for (var outer = type; outer is not null; outer = outer.ContainingType)
            nesting.Insert(0, outer);

        return new DeclaredType(
            type.Name,
            type.ToDisplayString(),
            type.ContainingNamespace.IsGlobalNamespace ? null : type.ContainingNamespace.ToDisplayString(),
            new(nesting.Select(Header)),
            new(type.GetMembers().Select(member => member.Name)),
            Parts(type).Any(part => part.GetLeadingTrivia().ToFullString().Contains("<summary>")),
            type.TypeKind != TypeKind.Struct || type.IsRefLikeType
                ? $"{type.Name} must be a partial struct{(type.IsRefLikeType ? " that is not a ref struct" : "")}."
                : nesting.Select(outer => FlawOf(outer, type)).FirstOrDefault(flaw => flaw is not null));
    }

    private static string? FlawOf(INamedTypeSymbol outer, INamedTypeSymbol type)
    {
        var subject = SymbolEqualityComparer.Default.Equals(outer, type)
            ? type.Name
            : $"{outer.Name}, around {type.Name},";
        if (outer.Arity > 0 || outer.IsFileLocal)
            return $"{subject} must not be {(outer.IsFileLocal ? "local to its file" : "generic")}.";
        return Parts(outer).All(part => part.Modifiers.Any(SyntaxKind.PartialKeyword))
            ? null
            : $"{subject} must be a {Keywords(outer)}, so that the generator can add to it.";
    }

    private static IEnumerable<TypeDeclarationSyntax> Parts(INamedTypeSymbol type) =>
        type.DeclaringSyntaxReferences.Select(reference => reference.GetSyntax()).OfType<TypeDeclarationSyntax>();

    private static string Header(INamedTypeSymbol type) => $"{Keywords(type)} @{type.Name}".Replace(
        "@", type.Name.All(char.IsLower) || SyntaxFacts.GetKeywordKind(type.Name) != SyntaxKind.None ? "@" : "");

    private static string Keywords(INamedTypeSymbol type) => (type.IsRecord ? "partial record " : "partial ")
        + type.TypeKind switch { TypeKind.Struct => "struct", TypeKind.Interface => "interface", _ => "class" };
}
