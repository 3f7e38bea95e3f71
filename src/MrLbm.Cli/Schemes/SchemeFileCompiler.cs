using System.Globalization;
using System.Runtime.InteropServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using MrLbm.Generator;

namespace MrLbm.Cli;

/// <summary>Compiles a scheme file with the generator that programs use. Roslyn is loaded only from here.</summary>
internal static class SchemeFileCompiler
{
    // The analysis of nullable types is slow on long kernels, and a declaration has nothing for it to find.
    private static readonly CSharpParseOptions Language =
        new CSharpParseOptions(LanguageVersion.Latest, DocumentationMode.None)
            .WithFeatures([new("run-nullable-analysis", "never")]);

    private const string SmallKernel = """
        using System.Runtime.Intrinsics;
        record struct Cell(double A)
        {
            static double[] Collide(ref double f)
            {
                for (nuint i = 0; i < 8; i++)
                    Vector128.StoreUnsafe(Vector128.LoadUnsafe(ref f, i) * Vector128.Create(0.5), ref f, i);
                return [f];
            }
        }
        """;

    private static readonly string[] Framework =
    [
        "System.Private.CoreLib", "System.Runtime", "System.Collections", "System.Memory", "System.Runtime.Intrinsics",
        "System.Numerics.Vectors", "System.Runtime.InteropServices",
    ];

    /// <exception cref="InputException">With the compiler's errors.</exception>
    public static SchemeImage Compile(string text, string path)
    {
        var declaration = Declare(text, path);
        _ = Task.Run(() => WarmUp(declaration));
        CSharpGeneratorDriver.Create([new SchemeGenerator().AsSourceGenerator()], parseOptions: Language)
            .RunGeneratorsAndUpdateCompilation(declaration, out var complete, out var diagnostics);

        // The generator is silent about an attribute that does not compile, and the compiler has the better words.
        if (diagnostics.Any(IsError) || complete.SyntaxTrees.Count() == declaration.SyntaxTrees.Length)
            throw Refusal([.. declaration.GetDiagnostics().Where(IsError), .. diagnostics], path);

        using var image = new MemoryStream();
        var emitted = complete.Emit(image);
        return emitted.Success
            ? new SchemeImage(image.ToArray(), [.. diagnostics.Where(IsWarning).Select(Format)])
            : throw Refusal(emitted.Diagnostics.Where(IsError), path);
    }

    /// <summary>The compilation of a file that holds one scheme and no code, before the generator has run.</summary>
    /// <exception cref="InputException">The file holds something else.</exception>
    public static CSharpCompilation Declare(string text, string path)
    {
        SchemeLimits.CheckTokens(text, path, Language);
        var tree = CSharpSyntaxTree.ParseText(text, Language, path);
        SchemeLimits.CheckTree(tree.GetRoot(), path);
        if (tree.GetDiagnostics().Any(IsError))
            throw Refusal(tree.GetDiagnostics().Where(IsError), path);
        DeclarationOnly.Check(tree.GetCompilationUnitRoot(), path);

        var references = Framework.Select(name => Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), name + ".dll"))
            .Append(typeof(IScheme).Assembly.Location)
            .Select(file => MetadataReference.CreateFromFile(file));
        var options = new CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary,
            optimizationLevel: OptimizationLevel.Release,
            nullableContextOptions: NullableContextOptions.Enable);

        // A new project has this implicit using, so a declaration may say Math.PI.
        var usings = CSharpSyntaxTree.ParseText("global using System;", Language);
        var compilation = CSharpCompilation.Create("MrLbm.UserScheme", [tree, usings], references, options);
        NumberSlips.Check(tree, path);
        return compilation;
    }

    /// <summary>Most of a first compilation is Roslyn loading itself, which a second core can do meanwhile.</summary>
    private static void WarmUp(CSharpCompilation declaration) => declaration.RemoveAllSyntaxTrees()
        .AddSyntaxTrees(CSharpSyntaxTree.ParseText(SmallKernel, Language)).Emit(Stream.Null);

    private static bool IsError(Diagnostic diagnostic) => diagnostic.Severity == DiagnosticSeverity.Error;

    private static bool IsWarning(Diagnostic diagnostic) => diagnostic.Severity == DiagnosticSeverity.Warning;

    private static InputException Refusal(IEnumerable<Diagnostic> diagnostics, string path) =>
        new([.. diagnostics.Take(100).Select(diagnostic => path + Format(diagnostic))
            .DefaultIfEmpty($"{path}: error: no struct has MrLbm's [Scheme] attribute.")]);

    private static string Format(Diagnostic diagnostic)
    {
        var span = diagnostic.Location.GetLineSpan();
        var place = span.IsValid ? $"({span.StartLinePosition.Line + 1},{span.StartLinePosition.Character + 1})" : "";
        var severity = IsError(diagnostic) ? "error" : "warning";
        var message = diagnostic.GetMessage(CultureInfo.InvariantCulture);
        var lacksUsing = diagnostic.Id == "CS0246" && message.Contains("'SchemeAttribute'", StringComparison.Ordinal);
        return $"{place}: {severity} {diagnostic.Id}: {message}"
            + (lacksUsing ? " Begin the file with: using MrLbm;" : "");
    }
}
