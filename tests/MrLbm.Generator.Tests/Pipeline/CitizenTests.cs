using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace MrLbm.Generator.Tests;

public class CitizenTests
{
    private const string Burgers = """
        [Scheme("a <b> & \"c\" */"), Velocities("1, -1"), Parameter("s", 1.5)]
        [Conserved("u", "1"), Relaxed("X", "if(u < 9, u^2 / 2,\n\u2028 0)", "s")]
        """;

    [Theory]
    [InlineData("sv-SE")]
    [InlineData("tr-TR")]
    [InlineData("ar-SA")]
    public void TheOutputIsTheSameInEveryCulture(string name)
    {
        var source = Harness.Declare("""
            [Velocities("1, -2"), Parameter("i_min", -1234.5e-9), Conserved("u", "1")]
            [Relaxed("X", "if(u < -0.25, sin(u), i_min / u^2) + 1e-3", "1.5")]
            """);
        var culture =
            new CultureInfo(name) { NumberFormat = { NegativeSign = "\u2212", NumberDecimalSeparator = "," } };
        Assert.Equal(GenerateIn(CultureInfo.InvariantCulture), GenerateIn(culture));

        string GenerateIn(CultureInfo current)
        {
            (var before, CultureInfo.CurrentCulture) = (CultureInfo.CurrentCulture, current);
            try
            {
                return Harness.Generate(source);
            }
            finally
            {
                CultureInfo.CurrentCulture = before;
            }
        }
    }

    [Fact]
    public void ASchemeMayBeDeclaredAnywhere()
    {
        var assembly = Harness.Load($$"""
            {{Burgers}} partial struct Same;
            {{Burgers}} partial struct SAME;
            {{Burgers}} partial struct State;
            {{Burgers}} partial record struct S;
            class Vector; class Math; class Description;
            namespace One.@class { {{Burgers}} public readonly partial struct Same; class Unsafe; class System; }
            namespace Two
            {
                public static partial class Outer
                {
                    public partial record @event { partial interface I { {{Burgers}} private partial struct Same; } }
                }

                [Scheme("split"), Velocities(Speeds)]
                partial struct Split { const string Speeds = "1, " + "-1"; public int Lambda => 3; }
                [Conserved("u", "1"), Relaxed("X", $"u * {Half}", "1")]
                partial struct Split { const string Half = "0.5"; }
            }
            """);

        var schemes = assembly.GetTypes().Where(type => type.IsAssignableTo(typeof(IScheme)))
            .Select(LoadedScheme.Of).ToList();
        Assert.Equal(7, schemes.Count);
        Assert.All(schemes, scheme => Assert.Equal([0.75, 0.25], scheme.Equilibrium([1])));
        Assert.Contains(schemes, scheme => scheme.Info.Name == "a <b> & \"c\" */");
    }

    [Fact]
    public void AnyNameMayBeUsed()
    {
        string[] names =
        [
            "class", "double", "var", "this", "value", "nint", "nuint", "await", "field", "ρ", "γ", "Γ", "e", "E",
            "s_rho", "sRho", "_", "__", "_1", "_e", "k", "row", "at", "t0", "f0", "gap1", "Math", "Vector", "Vector512",
            "Unsafe", "Sin", "state", "State", "Sample0", "equals", "toString", "clone", "conserved", "parameters",
            "Lambda", "global",
        ];
        var sum = string.Join(" + ", names.Select(name => $"sin({name})^2 * {name}"));
        var relaxed = $"""[Velocities("1, -1"), Conserved("u", "1"), Relaxed("X", "u * ({sum})", "1.5")]""";
        var schemes = Harness.LoadSchemes(
            relaxed + string.Concat(names.Select((name, i) => $"""[Parameter("{name}", 0.{i + 1})]""")),
            relaxed + string.Concat(names.Select((name, i) => $"""[Define("{name}", "cos(u + {i})")]""")),
            relaxed + string.Concat(names.Select((name, i) =>
                $"""[Velocities("0", Block = {i + 1}), Conserved("{name}", "1", Block = {i + 1})]""")));

        Assert.All(schemes, scheme =>
            Agreement.AssertKernels(scheme, [.. scheme.Info.Conserved.Select((_, k) => 1.0 / (k + 1))]));
        Assert.Subset(
            schemes[0].Type.GetProperties().Select(property => property.Name).ToHashSet(),
            "Class Ρ γ Γ e E s_rho sRho StateValue EqualsValue Sample0Value lambda Lambda".Split(' ').ToHashSet());
    }

    [Fact]
    public void ParametersAndStatesAreTyped()
    {
        var program = Harness.Load(Harness.Declare("""
            [Velocities("D1Q3"), Parameter("s_rho", 1.5), Parameter("lambda", 2)]
            [Conserved("rho", "1"), Conserved("q_x", "X"), Relaxed("X^2", "rho", "s_rho")]
            """), """
            public static class Program
            {
                public static double[] Run()
                {
                    IScheme<Sample.State> scheme = new Sample { SRho = 0, Lambda = 3 };
                    var values = new double[2];
                    scheme.FromState(new(Rho: 4, QX: 5), values);
                    double[] defaults = [default(Sample).SRho, new Sample().Lambda];
                    return [.. defaults, .. scheme.GetParameters(), .. values, scheme.ToState([6, 7]).QX];
                }
            }
            """);
        Assert.Equal(
            [1.5, 2, 3, 0, 4, 5, 7], (double[])program.GetType("Program")!.GetMethod("Run")!.Invoke(null, null)!);
    }

    [Fact]
    public void TheDocumentationOfTheTypeShowsThePde()
    {
        Harness.Driver().RunGeneratorsAndUpdateCompilation(Harness.Project(Harness.Declare("""
            [Velocities("D1Q3"), Conserved("h", "1"), Conserved("q", "X", Source = "if(h < 1, 0, -q)")]
            [Relaxed("X^2", "q^2 / h", "1")]
            """)), out var compilation, out _);
        var text = compilation.GetTypeByMetadataName("Sample")!.GetDocumentationCommentXml();
        Assert.Contains("∂t(h) + ∂x(q) = O(dt)", text, StringComparison.Ordinal);
        Assert.Contains("∂t(q) + ∂x(q^2 / h) = if(h &lt; 1, 0, -q) + O(dt)", text, StringComparison.Ordinal);
    }

    [Fact]
    public void TheDocumentationOfOneEquationShowsItsDiffusion() => Assert.Contains(
        "/// ∂t(u) = ∂x(kappa * ∂x(u))\n", Harness.Generate(Harness.Read("schemes", "HeatD1Q3.cs")));

    [Theory]
    [InlineData("[Scheme] partial struct A;")]
    [InlineData("[Scheme(Missing), Velocities(1)] partial struct A;")]
    [InlineData("[Scheme(\"a\"), Conserved(\"u\", \"1\", Block = \"x\", Other = 1)] partial struct A;")]
    [InlineData("[Scheme(\"a\")] partial struct A; [Scheme(\"b\")] partial struct A;")]
    public void WhatCSharpRefusesIsLeftToIt(string source)
    {
        Assert.Contains(Harness.Project(source).GetDiagnostics(), each => each.Severity == DiagnosticSeverity.Error);
        Assert.Empty(Harness.Run(source).GeneratedSources);
    }

    [Fact]
    public void TheExamplesOfTheManualCompile()
    {
        var examples = Regex.Matches(
            Harness.Read("docs", "schemes.md"), "```csharp\n(.*?)```", RegexOptions.Singleline);
        var schemes = Harness.Load(examples.Select(match => match.Groups[1].Value)).GetTypes();
        Assert.Equal(examples.Count, schemes.Count(type => type.IsAssignableTo(typeof(IScheme))));
    }
}
