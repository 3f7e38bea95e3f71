using static MrLbm.Cli.Tests.Samples;

namespace MrLbm.Cli.Tests;

public sealed class SchemeFileTests : IDisposable
{
    private readonly Workspace workspace = new();
    private int compilations;

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void NamespacesNestedTypesAndConstantsAreDeclaration()
    {
        workspace.Write("Shift.cs", """
            namespace Lab.Schemes;

            internal static partial class Upwind
            {
                private const string Flux = "c * " + "u";

                [MrLbm.Scheme("shift"), Velocities("1, -1"), Parameter("c", Math.PI), Parameter("idle", 0)]
                [Conserved("u", "1"), RelaxedAttribute("X", Flux, "1")]
                private partial struct Shift { }
            }
            """.Insert(0, "using MrLbm;\n"));

        // The second run finds the scheme in the cache, with its warning.
        for (var run = 0; run < 2; run++)
        {
            var outcome = workspace.Run(Shift, [.. Set("parameters.c=-1"), "--uniform"]);
            Assert.Matches(@"^Shift\.cs\(8,\d+\): warning MRLBM\d+: .*idle", outcome.Error);
            Assert.Equal(workspace.Finest("x").Select(x => x is > -0.5 and < 0 ? 1.0 : 0), workspace.Finest("u"));
        }
    }

    [Theory]
    [InlineData("c * u", "c * w", @"\(7,20\): error MRLBM\d+: .*w")]
    [InlineData("\"c\", 1)", "\"c\")", @"\(5,2\): error CS\d+")]
    [InlineData("Shift;", "Shift", @"\(8,\d+\): error CS\d+")]
    [InlineData("\"c\", 1)", "\"c\", 3/4)", @"\(5,17\): error MRLBM017: .*3/4 is 0\. Write 3\.0 / 4")]
    [InlineData("\"c\", 1)", "\"c\", 10^-3)", @"\(5,17\): error: .*not a power")]
    [InlineData("\"c\", 1)", "\"c\", 0,5)", @"\(5,2\): error: 0,5 has a decimal comma")]
    [InlineData("\"c\", 1)", "\"c\", \"1/3\")", @"\(5,2\): error: .*without quotes")]
    [InlineData("u\", \"1\")]\npublic", "u\", 1.5)]\npublic", @"\(7,2\): error: .*Write ""1\.5""\.")]
    [InlineData("using MrLbm;", "", @"\(3,2\): error CS0246.*Begin the file with: using MrLbm;")]
    [InlineData("Relaxed", "Relax", @"\(7,2\): error: Relax is not an attribute.*Relaxed")]
    [InlineData("[Scheme(\"shift\")]", "", ": error: The file declares no scheme")]
    [InlineData("Shift;", "Shift;\n[Scheme(\"b\")] partial struct B;", @"\(9,2\): error: This is a second scheme")]
    public void AFaultIsPrintedAsTheCompilerPrintsIt(string right, string wrong, string pattern)
    {
        workspace.Write("Shift.cs", ShiftScheme.Replace(right, wrong));
        var outcome = workspace.Run(Shift);

        Assert.Equal(Tool.WrongInput, outcome.Code);
        Assert.Matches(@"(?m)^Shift\.cs" + pattern, outcome.Error);
    }

    [Theory]
    [InlineData("Shift;", "Shift { static Shift() { } }")]
    [InlineData("Shift;", "Shift { static int field = 1; }")]
    [InlineData("Shift;", "Shift { public int Size => 1; }")]
    [InlineData("Shift;", "Shift(int size);")]
    [InlineData("Shift;", "Shift;\nclass Other : System.Attribute;")]
    [InlineData("Shift;", "Shift;\nstatic class Other { internal static void Start() { } }")]
    [InlineData("using MrLbm;", "using MrLbm;\nSystem.Console.WriteLine();")]
    [InlineData("using MrLbm;", "using MrLbm;\nusing Define = System.ObsoleteAttribute;")]
    [InlineData("using MrLbm;", "using MrLbm;\n[assembly: System.CLSCompliant(true)]")]
    public void OtherCodeIsRefused(string plain, string withCode)
    {
        workspace.Write("Shift.cs", ShiftScheme.Replace(plain, withCode));
        var outcome = workspace.Run(Shift);

        Assert.Equal(Tool.WrongInput, outcome.Code);
        Assert.Contains("holds only the declaration", outcome.Error);
    }

    [Fact]
    public void AFilePastTheLimitsIsRefused()
    {
        var doubling = string.Concat(Enumerable.Range(0, 40).Select(n => $"const string C{n + 1} = C{n} + C{n};"));

        Assert.Contains("nest at most", Refusal("\"c\", 1", "\"c\", " + new string('(', 100_000)));
        Assert.Contains("nest at most", Refusal("\"c\", 1", "\"c\", " + Repeated("A<")));
        Assert.Contains("interpolated", Refusal("\"shift\"", Repeated("$\"{")));
        Assert.Contains("A # line", Refusal("using MrLbm;", "#if " + Repeated("(")));
        Assert.Contains("chains at most", Refusal("\"c\", 1", "\"c\", " + string.Join('+', new int[50_000])));
        Assert.Contains("Written out", Refusal("Shift;", $"Shift {{ const string C0 = \"u\"; {doubling} }}"));

        static string Repeated(string text) => string.Concat(Enumerable.Repeat(text, 100_000));

        string Refusal(string plain, string huge)
        {
            workspace.Write("Shift.cs", ShiftScheme.Replace(plain, huge));
            return workspace.Run(Shift).Error;
        }
    }

    [Fact]
    public void TheCacheCompilesEachTextOnceAndAgainIfItsEntryIsDamaged()
    {
        var cache = new SchemeCache(workspace.Folder);
        Assert.Equal([1, 1], [Get(cache, "a"), Get(cache, "a")]);

        var entry = Assert.Single(Directory.GetFiles(workspace.Folder));
        File.WriteAllBytes(entry, [.. File.ReadAllBytes(entry)[..^1], 99]);
        Assert.Equal([2, 2], [Get(cache, "a"), Get(cache, "a")]);
        File.WriteAllBytes(entry, []);
        Assert.Equal([3, 4, 3], [Get(cache, "a"), Get(cache, "b"), Get(cache, "a")]);
    }

    [Fact]
    public void ACacheThatCannotBeWrittenDoesNoHarm()
    {
        var cache = new SchemeCache(workspace.Write("file", "in the way"));

        Assert.Equal([1, 2], [Get(cache, "a"), Get(cache, "a")]);
    }

    // The image of the nth compilation is the byte n.
    private int Get(SchemeCache cache, string text) =>
        Assert.Single(cache.GetOrAdd(text, () => new SchemeImage([(byte)++compilations], [])).Image);
}
