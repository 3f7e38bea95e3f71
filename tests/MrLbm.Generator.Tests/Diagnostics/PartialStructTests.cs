using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Testing;
using Microsoft.CodeAnalysis.Testing;
using MrLbm.CodeFixes;

namespace MrLbm.Generator.Tests;

public class PartialStructTests
{
    private const string Attributes =
        """[MrLbm.Scheme("a"), MrLbm.Velocities("0"), MrLbm.Conserved("u", "1")] /* kept */ """;

    [Theory]
    [InlineData("@public readonly struct {|MRLBM015:A|};", "@public readonly partial struct A;")]
    [InlineData("@struct {|MRLBM015:A|} { }", "@partial struct A { }")]
    [InlineData("@public sealed class {|MRLBM015:A|} { }", "@public partial struct A { }")]
    [InlineData("@static partial class {|MRLBM015:A|} { }", "@partial struct A { }")]
    [InlineData("@record {|MRLBM015:A|};", "@partial record struct A;")]
    [InlineData("@ref partial struct {|MRLBM015:A|};", "@partial struct A;")]
    [InlineData("static class B { @partial struct {|MRLBM015:A|}; }", "static partial class B { @partial struct A; }")]
    public Task TheFixMakesAPartialStruct(string before, string after) => Configure(new FixTest
    {
        TestCode = before.Replace("@", Attributes),
        FixedCode = after.Replace("@", Attributes),
    }).RunAsync();

    [Theory]
    [InlineData("@partial struct {|MRLBM015:A|}<T>;")]
    [InlineData("partial class B<T> { @partial struct {|MRLBM015:A|}; }")]
    [InlineData("@file partial struct {|MRLBM015:A|};")]
    public Task AGenericOrFileLocalTypeIsRefused(string source) => Configure(
        new CSharpSourceGeneratorTest<SchemeGenerator, DefaultVerifier> { TestCode = source.Replace("@", Attributes) })
            .RunAsync();

    private static AnalyzerTest<DefaultVerifier> Configure(AnalyzerTest<DefaultVerifier> test)
    {
        // With no package named, nothing is downloaded.
        test.ReferenceAssemblies = new ReferenceAssemblies("net10.0");
        test.TestState.AdditionalReferences.AddRange(Harness.References);
        test.TestBehaviors = TestBehaviors.SkipGeneratedSourcesCheck;
        return test;
    }

    private sealed class FixTest : CSharpCodeFixTest<EmptyDiagnosticAnalyzer, PartialStructFix, DefaultVerifier>
    {
        protected override IEnumerable<Type> GetSourceGenerators() => [typeof(SchemeGenerator)];
    }
}
