using System.Globalization;
using System.Text.RegularExpressions;

namespace MrLbm.Cli.Tests;

public sealed class CheckTests : IDisposable
{
    private const string D2Q9 = """
        using MrLbm;
        [Scheme("d2q9"), Velocities("D2Q9"), Parameter("s", 1.8), Define("c2", "lambda^2 / 3")]
        [Conserved("rho", "1"), Conserved("qx", "X"), Conserved("qy", "Y")]
        [Relaxed("X^2 + Y^2", "2 * c2 * rho", "1"), Relaxed("X^2 - Y^2", "0", "s"), Relaxed("X * Y", "0", "s")]
        [Relaxed("X^2 * Y", "c2 * qy", "1"), Relaxed("X * Y^2", "c2 * qx", "1")]
        [Relaxed("X^2 * Y^2", "c2^2 * rho", "1")]
        partial struct Stokes;
        """;

    private const string Skewed = """
        using MrLbm;
        [Scheme("skewed"), Velocities("1, -1"), Parameter("a", 2)]
        [Conserved("u", "1"), Relaxed("[a, 1]", "sqrt(u)", "1")]
        partial struct Skewed;
        """;

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void PrintsTheMatricesTheCostAndTheKnownDiffusionOfD1Q2()
    {
        var text = Regex.Replace(Check("advection-d1q2"), " +", " ").ReplaceLineEndings("\n");
        Assert.Contains(" factor 1 -1\n m0 1 1 1 1\n m1 lambda 1 -1 X\n", text);
        Assert.Contains(" factor 1 1/lambda\n 1 1/2 1/2\n -1 1/2 -1/2\n", text);
        Assert.Matches(@"Collision, per cell: \d+ operations", text);
        Assert.Contains("∂t(u) + ∂x(c * u) = ∂x(dt * (1/s - 1/2) * (lambda^2 - c^2) * ∂x(u))", text);
    }

    [Fact]
    public void PrintsTheKnownShearViscosityOfD2Q9() =>
        Assert.Contains("∂y(dt * (1/s - 1/2) * lambda^2 / 3 * ∂y(qx))", Check(workspace.Write("Stokes.cs", D2Q9)));

    [Fact]
    public void PrintsLatexOnRequest() => Assert.Contains(
        @"\partial_t u + \partial_x \left(c \, u\right) &= \partial_x \left(\Delta t \, "
        + @"\left(\frac{1}{s} - \frac{1}{2}\right) \, \left(\lambda^{2} - c^{2}\right) \, \partial_x u\right)",
        Check("advection-d1q2", "--latex"));

    [Theory]
    [InlineData("a - (b - c) * -d", @"a - \left(b - c\right) \, \left(-d\right)")]
    [InlineData("-qx * s_rho / 2", @"\frac{-q_x \, s_{\rho}}{2}")]
    [InlineData("(a^b)^c + (-a)^2 * 3", @"\left(a^{b}\right)^{c} + \left(-a\right)^{2} \cdot 3")]
    [InlineData("(2) * 1e-3 * γ", @"2 \cdot 1 \cdot 10^{-3} \, \gamma")]
    [InlineData("sqrt(abs(a_b_c)) - (x + y)", @"\sqrt{\left|\mathrm{a\_b\_c}\right|} - \left(x + y\right)")]
    [InlineData("if(a <= 1, 0, 1)", @"\operatorname{if}\left(a \le 1, 0, 1\right)")]
    public void LatexKeepsTheMeaningOfAFormula(string formula, string latex) =>
        Assert.Equal(latex, LatexFormula.Of(formula));

    [Theory]
    [InlineData("advection-d1q2", "lambda=2,c=0.9,s=1.3", "u=0", "u")]
    [InlineData("burgers-d1q2", "lambda=1,s=1.6", "u=0.5", "u")]
    [InlineData("navier-stokes-d2q9", "lambda=4,nu=0.01", "rho=1,qx=0.5,qy=0", "qy")]
    public void ThePrintedDiffusionIsTheOneMeasuredInARun(string scheme, string parameters, string state, string moment)
    {
        const double Amplitude = 1e-6;
        var printed = Regex.Match(
            Analyse(scheme, "--set", parameters + ",dx=1/128", "--state", state), $@"Along x:.* {moment} ([-.\dE]+)");

        var isFlat = scheme.Contains("d2", StringComparison.Ordinal);
        var initial = state.Split(',').Select(each => each.Split('=')).Select(pair =>
            $"{pair[0]} = \"{pair[1]}{(pair[0] == moment ? $" + {Amplitude} * sin(2 * pi * x)" : "")}\"");
        workspace.Summarize($"""
            scheme = "{scheme}"
            parameters = {"{" + parameters + "}"}
            domain = {(isFlat ? "{ x = [0, 1], y = [0, 0.0625] }" : "{ x = [0, 1] }")}
            boundary = {(isFlat ? """{ x = "periodic", y = "periodic" }""" : """{ x = "periodic" }""")}
            mesh = {"{ min_level = 7, max_level = 7 }"}
            initial = {"{" + string.Join(", ", initial) + "}"}
            time.end = 2
            """);

        var values = workspace.Finest(moment);
        var mean = values.Average();
        var left = Math.Sqrt(2 * values.Average(value => (value - mean) * (value - mean))) / Amplitude;
        var measured = -Math.Log(left) / (2 * 4 * Math.PI * Math.PI);
        Assert.InRange(measured / double.Parse(printed.Groups[1].Value, CultureInfo.InvariantCulture), 0.99, 1.01);
    }

    // At s = 1 this is the Lax-Friedrichs scheme, whose amplification is cos(k) - i (c / lambda) sin(k).
    [Theory]
    [InlineData("c=1", "Largest amplification: 1.000000. Stable")]
    [InlineData("c=1.0001", "Largest amplification: 1.000100, at k dx = (1.571). Unstable")]
    [InlineData("lambda=1/dx,c=-1.5*lambda", "Largest amplification: 1.500000, at k dx = (1.571). Unstable")]
    public void FindsTheAmplificationOfLaxFriedrichs(string settings, string verdict)
    {
        Assert.Contains(verdict, Analyse("advection-d1q2", "--set", "parameters.s=1", "--set", settings));
        Assert.Equal("PNG"u8.ToArray(), File.ReadAllBytes(workspace.PathOf("out/spectrum.png"))[1..4]);
    }

    [Fact]
    public void PrintsTheWaveSpeedsOfAGas() =>
        Assert.Contains("wave speeds -0.5, 0.5, 1.5;", Analyse("euler-d1q2", "--state", "rho=1.4,q=0.7,E=2.675"));

    [Theory]
    [InlineData("euler-d1q2", "--state", "rho=1", "Add --state E=VALUE.")]
    [InlineData("euler-d1q2", "--state", "rho=0,E=1", "not finite")]
    [InlineData("euler-d1q2", "--state", "roh=1", "Did you mean rho?")]
    [InlineData("euler-d1q2", "--state", "rho", "write NAME=VALUE")]
    [InlineData("euler-d1q2", "--state", "rho=E", "E has no value here")]
    [InlineData("euler-d1q2", "--set", "lambda=-1", "Use a positive number")]
    [InlineData("euler-d1q2", "--set", "s=1/0", "divides by zero")]
    [InlineData("euler-d1q2", "--set", "s=1+", "--set s=1+: ")]
    [InlineData("euler-d1q3", "--set", "s=1", "Did you mean euler-d1q2?")]
    [InlineData("Skewed.cs", "--set", "a=1", "M is singular")]
    public void AMistakeIsExplained(string scheme, string option, string value, string message)
    {
        var isFile = scheme.EndsWith(".cs", StringComparison.Ordinal);
        var outcome = isFile
            ? workspace.Call("check", workspace.Write(scheme, Skewed), option, value, "--state", "u=1")
            : workspace.Call("check", scheme, option, value);
        Assert.Equal(Tool.WrongInput, outcome.Code);
        Assert.Contains(message, outcome.Error);
    }

    [Fact]
    public void DefaultsThatARunWouldRefuseGiveWarnings()
    {
        var text = Skewed.Replace("\"a\", 2", "\"a\", 1").Replace("\"1\")]", "\"3 * a\")]");
        Assert.Equal(
            [
                "Skewed.cs: warning: with the default parameters, a - 1 is 0 and M is singular.",
                "Skewed.cs: warning: with the default parameters, the rate 3 * a is 3. It must lie in (0, 2].",
            ],
            workspace.Call("check", workspace.Write("Skewed.cs", text)).ErrorLines);
    }

    [Fact]
    public void ParametersOfMCancelInTheEquations() => Assert.Contains(
        "∂t(u) + ∂x(c * u) = ∂x(dt * (lambda^2 / 2 - c^2 / 2) * ∂x(u))",
        Check(workspace.Write("Shift.cs", Samples.ShiftScheme.Replace(
            "\"X\", \"c * u\"", "\"[c + 2 * lambda, -c]\", \"(c + lambda) * c * u / lambda + lambda * u\""))));

    [Fact]
    public void AnInverseWithParametersIsWrittenInFractions()
    {
        var text = Check(workspace.Write("Skewed.cs", Skewed.Replace("[a, 1]", "[a + dx, 1]")));
        Assert.Contains("M is singular if dx + a - 1 = 0.", text);
        Assert.Contains(" (dx + a)/(dx + a - 1) ", text);
    }

    [Fact]
    public void AFaultInAFileIsPrintedAsTheCompilerPrintsIt()
    {
        var path = workspace.Write("Shift.cs", Samples.ShiftScheme.Replace("c * u", "c * v"));
        var outcome = workspace.Call("check", path);
        Assert.Equal(Tool.WrongInput, outcome.Code);
        Assert.StartsWith("Shift.cs(7,20): error MRLBM002: v is not declared.", outcome.Error);
    }

    private string Analyse(params string[] arguments) => Check([.. arguments, "--out", workspace.PathOf("out")]);

    private string Check(params string[] arguments)
    {
        var outcome = workspace.Call(["check", .. arguments]);
        Assert.True(outcome.Code == Tool.Done, outcome.Error);
        return outcome.Out;
    }
}
