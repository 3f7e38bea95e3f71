using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace MrLbm.Cli.Tests;

/// <summary>Holds the source to what docs/architecture.md says of it.</summary>
public sealed class ArchitectureTests
{
    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    /// <summary>The runtime's folders from the bottom. The files in none of them are a layer with Analysis.</summary>
    private static readonly List<string> Layers =
    [
        "Hardware", "Kernels", "Declaration", "Problem", "Mesh", "Geometry", "Modelling", "Multiresolution",
        "Boundaries", "Stepping", "Reading", "Forecasting", "Watching", "Exact", "Analysis", "Running", "Output",
    ];

    private static readonly string Runtime = Path.Combine(Workspace.Repository, "src", "MrLbm");

    [Fact]
    public void AFolderOfTheRuntimeUsesOnlyThoseBelowIt()
    {
        var sources = SourcesIn(Runtime);
        var framework = Directory.GetFiles(Path.GetDirectoryName(typeof(object).Assembly.Location)!, "System.*.dll");
        var compilation = CSharpCompilation.Create(
            "Runtime",
            [.. sources, CSharpSyntaxTree.ParseText(ImplicitUsings)],
            framework.Select(path => MetadataReference.CreateFromFile(path)),
            new(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));

        var uses = sources.SelectMany(source => UsesOf(compilation.GetSemanticModel(source))).ToHashSet();
        Assert.Equal(Layers.Order(), sources.Select(LayerOf).Distinct().Order());
        Assert.Contains(uses, use => use is { From: "Stepping", To: "Mesh" });
        var upward = uses.Where(use => Layers.IndexOf(use.To) > Layers.IndexOf(use.From)).ToList();
        Assert.True(upward.Count == 0, string.Join('\n', upward));
    }

    [Fact]
    public void ANameStandsForOneType()
    {
        string[] folders = ["src", "generators"];
        var types =
            from folder in folders
            from source in SourcesIn(Path.Combine(Workspace.Repository, folder))
            from space in source.GetRoot().ChildNodes().OfType<BaseNamespaceDeclarationSyntax>()
            from type in space.Members.OfType<BaseTypeDeclarationSyntax>()
            group space.Name.ToString() by type.Identifier.Text;

        Assert.Contains(types, type => type.Key == "Tile");
        Assert.Equal("", string.Join(' ', types.Where(type => type.Distinct().Count() > 1).Select(type => type.Key)));
    }

    private static List<SyntaxTree> SourcesIn(string folder) =>
    [
        .. Directory.EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories)
            .Select(path => CSharpSyntaxTree.ParseText(File.ReadAllText(path), path: path)),
    ];

    private static string LayerOf(SyntaxTree source) =>
        Path.GetRelativePath(Runtime, source.FilePath).Split(Path.DirectorySeparatorChar) is [var folder, _, ..]
            ? folder
            : "Analysis";

    private static IEnumerable<Use> UsesOf(SemanticModel model) =>
        from name in model.SyntaxTree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
        let symbol = model.GetSymbolInfo(name).Symbol
        where symbol is not (null or INamespaceSymbol)
        from declaration in symbol.OriginalDefinition.DeclaringSyntaxReferences
        select new Use(LayerOf(model.SyntaxTree), LayerOf(declaration.SyntaxTree), symbol.Name);

    private sealed record Use(string From, string To, string Name);
}
