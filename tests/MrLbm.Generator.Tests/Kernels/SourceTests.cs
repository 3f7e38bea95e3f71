namespace MrLbm.Generator.Tests;

public class SourceTests
{
    private static readonly Dictionary<string, (string Attributes, Func<double, double[]> Initial)> Cases = new()
    {
        ["friction"] = (ShallowWater("-2 * q * sqrt(q^2) / h"), x => [1 + 0.1 * Wave(x), 0.5]),
        ["gravity"] = (ShallowWater("0.5 * h"), x => [1 + 0.1 * Wave(x), 0.1]),
        ["reaction"] = ("""
            [Velocities("D1Q2"), Parameter("lambda", 4)]
            [Conserved("a", "1", Source = "-3 * a * b"), Relaxed("X", "a / 2", "2")]
            [Conserved("b", "1", Block = 1, Source = "3 * a * b"), Relaxed("X", "-b", "2", Block = 1)]
            """, x => [1 + 0.3 * Wave(x), 0.2]),
        ["linear"] = ("""
            [Velocities("D1Q2"), Parameter("lambda", 4), Parameter("k", 2), Parameter("s", 2)]
            [Conserved("u", "1", Source = "-k * u"), Relaxed("X", "u", "s")]
            """, x => [Wave(x)]),
    };

    private static readonly Dictionary<string, LoadedScheme> Schemes =
        Cases.Keys.Zip(Harness.LoadSchemes([.. Cases.Values.Select(each => each.Attributes)])).ToDictionary();

    // At rate 2 the scheme itself is of second order, so the order of the whole is that of the source.
    [Theory]
    [InlineData("friction")]
    [InlineData("gravity")]
    [InlineData("reaction")]
    public void ASourceIsOfSecondOrder(string name)
    {
        var (coarse, middle, fine) = (Solve(name, 16), Solve(name, 32), Solve(name, 64));
        Assert.InRange(Math.Log2(Distance(coarse, middle) / Distance(middle, fine)), 1.9, 2.2);
    }

    [Fact]
    public void ADampedWaveConvergesToTheExactOne()
    {
        Assert.InRange(Math.Log2(Error(32) / Error(64)), 1.9, 2.1);

        static double Error(int cells) => Solve("linear", cells)
            .Select((cell, i) => Math.Abs(cell[0] - Math.Exp(-2 * 0.25) * Wave((double)i / cells - 0.25))).Max();
    }

    [Fact]
    public void WhatHasNoSourceIsConserved()
    {
        Assert.Equal(1, Solve("friction", 32).Average(cell => cell[0]), 1e-14);
        Assert.Equal(1.2, Solve("reaction", 32).Average(cell => cell[0] + cell[1]), 1e-14);
    }

    [Fact]
    public void FrictionAtRestIsFinite() =>
        Agreement.AssertClose([1, 0], Schemes["friction"].RunLine([[1, 0]], steps: 3)[0], 1e-15);

    [Fact]
    public void AStiffLinearSourceFollowsTheTrapezoidalRule()
    {
        var scheme = LoadedScheme.Of(Schemes["linear"].Type);
        (scheme["k"], scheme["s"], scheme.Dx) = (100, 1.3, 4);
        Assert.Equal(Math.Pow(-49.0 / 51, 3), scheme.RunLine([[1]], steps: 3)[0][0], 1e-14);
    }

    [Fact]
    public void AUniformFlowStaysAtEquilibriumWhileItAccelerates()
    {
        var scheme = Harness.LoadSchemes(
            ShallowWater("0.5 * h").Replace("\"2\"", "\"1.2\"", StringComparison.Ordinal))[0];
        var dt = scheme.Dx / scheme["lambda"];
        Agreement.AssertClose(scheme.Initialize([2, 0.3 + dt]), scheme.Collide(scheme.Initialize([2, 0.3])), 1e-14);
    }

    private static string ShallowWater(string source) => $"""
        [Velocities("D1Q3"), Parameter("lambda", 4), Conserved("h", "1"), Conserved("q", "X", Source = "{source}")]
        [Relaxed("X^2", "q^2 / h + h^2 / 2", "2")]
        """;

    private static double Wave(double x) => Math.Sin(2 * Math.PI * x);

    // To the time 1/4.
    private static double[][] Solve(string name, int cells)
    {
        Schemes[name].Dx = 1.0 / cells;
        return Schemes[name].RunLine(
            Enumerable.Range(0, cells).Select(i => Cases[name].Initial((double)i / cells)), cells);
    }

    private static double Distance(double[][] coarse, double[][] fine) =>
        coarse.Select((cell, i) => cell.Zip(fine[2 * i], (a, b) => Math.Abs(a - b)).Sum()).Average();
}
