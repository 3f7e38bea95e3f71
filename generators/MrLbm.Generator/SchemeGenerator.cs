using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using MrLbm.Generator.Diagnostics;
using MrLbm.Generator.Reading;

namespace MrLbm.Generator;

/// <summary>Checks each type that is marked as a scheme, and implements it.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class SchemeGenerator : IIncrementalGenerator
{
    internal const string CompileStep = "Compile";

    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        // A declaration holds no positions, so only an edit of what it says compiles it again.
        var schemes = context.SyntaxProvider
            .ForAttributeWithMetadataName(
                "MrLbm.SchemeAttribute", static (node, _) => node is TypeDeclarationSyntax, DeclarationReader.Read)
            .Where(static declaration => declaration is not null)
            .Select(static (declaration, cancellation) => SchemeCompiler.Compile(declaration!, cancellation))
            .WithTrackingName(CompileStep);

        context.RegisterSourceOutput(
            schemes.Where(static scheme => scheme.Source is not null),
            static (output, scheme) => output.AddSource(scheme.Declaration.Type.HintName, scheme.Source!));

        context.RegisterSourceOutput(
            schemes.Where(static scheme => scheme.Faults.Count > 0).Combine(context.CompilationProvider),
            static (output, pair) =>
            {
                foreach (var diagnostic in FaultLocator.Locate(pair.Left, pair.Right, output.CancellationToken))
                    output.ReportDiagnostic(diagnostic);
            });

        context.RegisterSourceOutput(
            context.SyntaxProvider
                .ForAttributeWithMetadataName(
                    "MrLbm.ParameterAttribute",
                    static (node, _) => node is TypeDeclarationSyntax,
                    static (type, cancellation) =>
                        new EquatableArray<Diagnostic>(WholeDivisions.Find(type, cancellation)))
                .SelectMany(static (diagnostics, _) => diagnostics),
            static (output, diagnostic) => output.ReportDiagnostic(diagnostic));
    }
}
