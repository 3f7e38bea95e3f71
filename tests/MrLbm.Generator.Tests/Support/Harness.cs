using System.Collections.Immutable;
using System.Reflection;
using System.Runtime.Loader;
using Basic.Reference.Assemblies;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace MrLbm.Generator.Tests;

/// <summary>Runs the generator on source text, as a project with every warning on would.</summary>
internal static class Harness
{
    public static readonly ImmutableArray<MetadataReference> References =
        [.. Net100.References.All, MetadataReference.CreateFromFile(typeof(IScheme).Assembly.Location)];

    private static readonly CSharpParseOptions Parsing = new(documentationMode: DocumentationMode.Diagnose);

    private static readonly CSharpCompilation Empty = CSharpCompilation.Create(
        "Schemes",
        [Parse("global using MrLbm;")],
        References,
        new(OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release, warningLevel: 9999,
            nullableContextOptions: NullableContextOptions.Enable));

    /// <summary>The source of a scheme with these attributes.</summary>
    public static string Declare(string attributes, string type = "Sample") =>
        $"[Scheme(\"sample\")]\n{attributes}\npublic readonly partial struct {type};\n";

    public static string Read(params string[] path) =>
        File.ReadAllText(Path.Combine([AppContext.BaseDirectory, .. path]));

    public static SyntaxTree Parse(string source) => CSharpSyntaxTree.ParseText(source, Parsing);

    public static Compilation Project(params IEnumerable<string> sources) =>
        Empty.AddSyntaxTrees(sources.Select(Parse));

    public static GeneratorDriver Driver() => CSharpGeneratorDriver.Create(
        [new SchemeGenerator().AsSourceGenerator()],
        parseOptions: Parsing,
        driverOptions: new(default, trackIncrementalGeneratorSteps: true));

    public static GeneratorRunResult Run(string source)
    {
        var result = Driver().RunGenerators(Project(source)).GetRunResult().Results.Single();
        Assert.Null(result.Exception);
        return result;
    }

    /// <summary>The generated code of one valid scheme.</summary>
    public static string Generate(string source)
    {
        var result = Run(source);
        Assert.Empty(result.Diagnostics);
        return Assert.Single(result.GeneratedSources).SourceText.ToString();
    }

    /// <summary>Compiles and loads valid sources, which must give no warning.</summary>
    public static Assembly Load(params IEnumerable<string> sources)
    {
        Driver().RunGeneratorsAndUpdateCompilation(Project(sources), out var compilation, out var diagnostics);
        Assert.Empty(diagnostics);

        using var image = new MemoryStream();
        var emitted = compilation.Emit(image, xmlDocumentationStream: Stream.Null);

        // The tests' own types have no documentation; what is generated must.
        Assert.Empty(emitted.Diagnostics.Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning
            && (diagnostic.Id != "CS1591" || diagnostic.Location.SourceTree?.FilePath.Length > 0)));
        image.Position = 0;
        return new AssemblyLoadContext(null).LoadFromStream(image);
    }

    /// <summary>The kernels of each scheme, given by its attributes, from one compilation.</summary>
    public static List<LoadedScheme> LoadSchemes(params IReadOnlyList<string> attributes)
    {
        var assembly = Load(attributes.Select((text, i) => Declare(text, $"Sample{i}")));
        return [.. attributes.Select((_, i) => LoadedScheme.Of(assembly.GetType($"Sample{i}")!))];
    }
}
