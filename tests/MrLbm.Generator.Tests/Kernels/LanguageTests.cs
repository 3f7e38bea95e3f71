using MrLbm.Generator.Checking;

namespace MrLbm.Generator.Tests;

public class LanguageTests
{
    private const string Line = """[Velocities("1, -1"), Conserved("u", "1")]""";

    [Fact]
    public void AnIfSelectsSoThatNaNInTheOtherBranchDoesNoHarm()
    {
        var scheme = Harness.LoadSchemes(Line + """
            [Parameter("a", 0), Relaxed("X", "if(u > 0, sqrt(u) / u, 3) + if(a != 0, u / a, 1)", "1")]
            """)[0];
        Assert.Equal([2, -2], scheme.Equilibrium([0]));
        Assert.Equal([1, -3], scheme.Collide([-1, -1]));
    }

    [Fact]
    public void FactoredFormulasAreNotMultipliedOut()
    {
        var scheme = Harness.LoadSchemes(Line + """
            [Parameter("a", 1e10), Relaxed("X", "0", "1"), Define("near", "(u - 1000)^8"), Define("far", "(u / a)^40")]
            """)[0];
        Assert.Equal(Math.Pow(0.5, 8), scheme.Definitions([1000.5])[0]);
        Assert.Equal(Math.Pow(2, 40), scheme.Definitions([2e10])[1], 0.1);
    }

    [Fact]
    public void RatesAreKnownUnlessTheyDependOnTheState()
    {
        var scheme = Harness.LoadSchemes("""
            [Velocities("0, 1, -1, 2"), Parameter("lambda", 2), Conserved("u", "1"), Define("size", "abs(m)")]
            [Relaxed("X", "0", "1 + dt"), Relaxed("X^2", "u", "1 / (1 + size)", Name = "m"), Relaxed("X^3", "0", "2")]
            """)[0];
        scheme.Dx = 0.5;
        Assert.Equal([1.25, null, 2], scheme.Rates());
        Assert.Empty(scheme.Info.Definitions);
        Agreement.AssertKernels(scheme, [0.8]);
    }

    [Fact]
    public void TheInverseHoldsWhereverTheMatrixIsRegular()
    {
        var scheme = Harness.LoadSchemes("""
            [Velocities("1, -1"), Parameter("a", 0), Parameter("b", 3), Parameter("c", 1)]
            [Conserved("u", "[a, 1]"), Relaxed("[1 / c, b / c]", "u^2", "1.5")]
            """)[0];

        // Elimination that divided by the first entry would fail here.
        Assert.False(scheme.IsSingular());
        Agreement.AssertKernels(scheme, [0.8]);

        scheme["a"] = 1.0 / 3;
        Assert.True(scheme.IsSingular());
        (scheme["a"], scheme["c"]) = (2, 0);
        Assert.True(scheme.IsSingular());
    }

    [Fact]
    public void TheDescriptionRestatesTheDeclaration()
    {
        var info = Harness.LoadSchemes("""
            [Velocities("(1,0), (0,-8)"), Velocities("(0,0), (0,1)", Block = 5)]
            [Parameter("c", 0.1), Parameter("lambda", 2)]
            [Conserved("m", "1", Block = 5), Conserved("j", "Y", Block = 5), Define("v", "j / m"), Define("k", "2 * c")]
            [Conserved("i", "1", Axis = 0), Relaxed("X", "k * i", "1.5")]
            """)[0].Info;

        Assert.Equal(("sample", 2), (info.Name, info.Dimension));
        Assert.Equal([new(0, 1, 0, 0), new(0, 0, -8, 0), new(1, 0, 0, 0), new(1, 0, 1, 0)], info.Populations);
        Assert.Equal([new("lambda", 2), new("c", 0.1)], info.Parameters);
        Assert.Equal([new("m", 1, null), new("j", 1, 1), new("i", 0, 0)], info.Conserved);
        Assert.Equal([new("X", "1.5")], info.Relaxed);
        Assert.Equal(["v"], info.Definitions);
        Assert.Contains("""[Conserved("i", "1", Axis = 0)]""", info.Declaration);
    }

    [Fact]
    public void NamedSetsHaveTheirDimensionAndSizeAndAreSymmetric() => Assert.All(NamedVelocities.Sets, set =>
    {
        var velocities = MrLbm.Algebra.FormulaParser.ParseTuples(set.Value)
            .Select(tuple =>
                tuple.Items.Select(item => PlainFormula.Value(item, new Dictionary<string, double>())).ToArray())
            .ToList();
        Assert.Equal(set.Key, $"D{velocities[0].Length}Q{velocities.DistinctBy(w => string.Join(',', w)).Count()}");
        Assert.All(velocities, w => Assert.Contains(velocities, other => other.SequenceEqual(w.Select(c => -c))));
    });

    [Fact]
    public void ASchemeOfReachThreeIn2DCompiles()
    {
        var pairs = (from i in Enumerable.Range(0, 7) from j in Enumerable.Range(0, 7) select (i, j)).ToList();
        var velocities = string.Join(", ", pairs.Select(w => $"({w.i - 3},{w.j - 3})"));
        var relaxed = pairs.Skip(1).Select(p => $"""[Relaxed("X^{p.i} * Y^{p.j}", "u / {1 + p.i}", "1.{p.j}")]""");
        var scheme = Harness.LoadSchemes(
            $"""[Velocities("{velocities}"), Conserved("u", "1")]{string.Concat(relaxed)}""")[0];
        Agreement.AssertKernels(scheme, [1], tolerance: 1e-10);
    }
}
