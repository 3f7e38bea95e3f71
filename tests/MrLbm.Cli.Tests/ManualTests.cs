using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using MrLbm.Generator;

namespace MrLbm.Cli.Tests;

/// <summary>
/// Follows pages of the manual as a reader would. A block whose first line is a comment with a file's name is that
/// file, <c>sh</c> blocks are run, and each line of a <c>text</c> block must have been printed.
/// </summary>
public sealed class ManualTests : IDisposable
{
    // A type in the global namespace hides System.Console, whose output all tests would share.
    private const string Surroundings = """
        global using System;
        global using System.Linq;
        global using System.Threading;
        global using MrLbm;

        public static class Console
        {
            public static string Printed = "";
            public static void WriteLine(string line) => Printed += line + "\n";
        }
        """;

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData("tutorial.md")]
    [InlineData("library.md")]
    public void APagePrintsWhatItShows(string page)
    {
        var blocks = BlocksOf(page);
        var printed = Follow(blocks) + RunProgram([.. blocks["csharp"]]);

        Assert.NotEmpty(blocks["text"]);
        foreach (var line in blocks["text"].SelectMany(Lines))
            Assert.True(printed.Contains(line), $"{page} shows\n{line}\nbut this was printed:\n{printed}");
    }

    [Fact]
    public void TheSchemeFromPylbmIsTheBuiltInOneOfShallowWater()
    {
        Follow(BlocksOf("pylbm.md"));
        var translated = workspace.Finest("h");
        workspace.RunFile(workspace.PathOf("water.toml"), Samples.Set("scheme=shallow-water-d1q3"));

        Assert.Equal(256, translated.Length);
        Assert.Equal(workspace.Finest("h"), translated, (a, b) => Math.Abs(a - b) < 1e-13);
    }

    private static ILookup<string, string> BlocksOf(string page) => Regex
        .Matches(File.ReadAllText(Path.Combine(Workspace.Repository, "docs", page)), @"(?ms)^```(\w+)\n(.*?)^```")
        .ToLookup(block => block.Groups[1].Value, block => block.Groups[2].Value);

    private static string[] Lines(string block) => block.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    private string Follow(ILookup<string, string> blocks)
    {
        var files = blocks["csharp"].Concat(blocks["toml"])
            .Select(text => (Name: Regex.Match(text, @"\A(?://|#) (\S+\.\w+)\n").Groups[1].Value, Text: text))
            .Where(file => file.Name.Length > 0).ToList();
        files.ForEach(file => workspace.Write(file.Name, file.Text));

        var printed = "";
        foreach (var line in blocks["sh"].SelectMany(Lines))
        {
            var words = line.Split(' ');
            var (path, options) = (workspace.PathOf(words[2]), words[3..]);
            var outcome = words[1] == "run"
                ? workspace.RunFile(path, options)
                : workspace.Call([words[1], path, .. options]);
            Assert.Equal((Tool.Done, ""), (outcome.Code, outcome.Error));
            printed += outcome.Out;
        }

        // A diff is a mistake to try in a scheme.
        foreach (var change in blocks["diff"].Select(Lines))
        {
            var (name, text) = files.Single(file => file.Text.Contains(change[0][1..]));
            workspace.Write(name, text.Replace(change[0][1..], change[1][1..]));
            printed += workspace.Call("check", workspace.PathOf(name)).Error;
        }

        return printed;
    }

    // Blocks that declare a type are files of their own, and the others are one program.
    private string RunProgram(string[] blocks)
    {
        var types = blocks.Where(block => Regex.IsMatch(block, @"\b(class|struct) ")).ToList();
        var statements = string.Concat(blocks.Except(types))
            .Replace("\"out/", SymbolDisplay.FormatLiteral(workspace.Folder, quote: true) + " + \"/");
        var libraries = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => Regex.IsMatch(Path.GetFileName(path), @"^(System\.|MrLbm\.(Runtime|Schemes)\.)"));
        var program = CSharpCompilation.Create(
            "Page",
            types.Append(statements).Append(Surroundings).Select(text => CSharpSyntaxTree.ParseText(text)),
            libraries.Select(path => MetadataReference.CreateFromFile(path)));
        CSharpGeneratorDriver.Create(new SchemeGenerator())
            .RunGeneratorsAndUpdateCompilation(program, out var complete, out var faults);

        using var image = new MemoryStream();
        Assert.DoesNotContain(
            faults.Concat(complete.Emit(image).Diagnostics), fault => fault.Severity >= DiagnosticSeverity.Warning);
        var assembly = Assembly.Load(image.ToArray());
        assembly.EntryPoint!.Invoke(null, [Array.Empty<string>()]);
        return (string)assembly.GetType("Console")!.GetField("Printed")!.GetValue(null)!;
    }
}
