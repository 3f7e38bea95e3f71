using Microsoft.CodeAnalysis;

namespace MrLbm.Generator.Reading;

/// <summary>Turns a type's attributes into a <see cref="SchemeDeclaration"/>.</summary>
internal static class DeclarationReader
{
    /// <summary>
    /// The declaration of a type in source or in a referenced assembly. Null if it is no scheme, or if C# itself
    /// finds fault with an attribute, which the compiler then reports.
    /// </summary>
    public static SchemeDeclaration? Read(INamedTypeSymbol type)
    {
        var attributes = AttributesOf(type);
        var declared = attributes.Select(Read).OfType<DeclaredAttribute>().ToList();
        return declared.Count == attributes.Count && declared.Count(each => each.Kind == AttributeKind.Scheme) == 1
            ? new SchemeDeclaration(DeclaredType.Of(type), new(declared))
            : null;
    }

    public static SchemeDeclaration? Read(GeneratorAttributeSyntaxContext context, CancellationToken cancellation) =>
        context.TargetSymbol is INamedTypeSymbol type ? Read(type) : null;

    public static List<AttributeData> AttributesOf(ISymbol type) =>
        [.. type.GetAttributes().Where(attribute => KindOf(attribute) is not null)];

    private static AttributeKind? KindOf(AttributeData attribute) =>
        attribute.AttributeClass is { ContainingType: null, Name: var name } type
        && type.ContainingNamespace is { Name: "MrLbm", ContainingNamespace.IsGlobalNamespace: true }
        && name.EndsWith("Attribute", StringComparison.Ordinal)
        && Enum.TryParse<AttributeKind>(name[..^"Attribute".Length], out var kind)
            ? kind
            : null;

    private static DeclaredAttribute? Read(AttributeData attribute, int index)
    {
        if (attribute.AttributeConstructor is not { } constructor
            || constructor.Parameters.Length != attribute.ConstructorArguments.Length)
        {
            return null;
        }

        var arguments = constructor.Parameters
            .Zip(attribute.ConstructorArguments, (parameter, value) => (Key: parameter.Name, Value: value))
            .Concat(attribute.NamedArguments.Select(named => (named.Key, named.Value))
                .OrderBy(named => named.Key, StringComparer.Ordinal))
            .ToList();
        if (arguments.Exists(argument => argument.Value.Kind != TypedConstantKind.Primitive))
            return null;

        return new DeclaredAttribute(index, KindOf(attribute)!.Value, new(arguments
            .Where(argument => !argument.Value.IsNull)
            .Select(argument => new DeclaredArgument(argument.Key, argument.Value.Value!))));
    }
}
