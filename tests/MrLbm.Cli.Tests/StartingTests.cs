namespace MrLbm.Cli.Tests;

/// <summary><c>mrlbm new</c> and <c>mrlbm list</c>.</summary>
public sealed class StartingTests : IDisposable
{
    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void ANewCaseRunsItsOwnSchemeToTheResultOfTheBuiltInOne()
    {
        var outcome = workspace.Call("new", workspace.PathOf("first"));
        Assert.Equal((Tool.Done, ""), (outcome.Code, outcome.Error));

        var path = workspace.PathOf("first/burgers.toml");
        Assert.Contains("scheme = \"BurgersD1Q2.cs\"", File.ReadAllText(path));
        Assert.Equal("", workspace.RunFile(path).Error);
        Assert.InRange((double)workspace.Summary()["errors"]!["u"]!["adaptive"]!, 1e-4, 1e-2);
        var own = workspace.Finest("u");
        Assert.Equal(Tool.Done, workspace.RunFile(path, "--set", "scheme=burgers-d1q2").Code);
        Assert.Equal(own, workspace.Finest("u"));
    }

    [Fact]
    public void EveryExampleComesWithADeclarationThatTheToolTakes()
    {
        var schemes = Example.All.Select(example => NewCommand.FilesOf(example)[1]).Distinct();
        Assert.All(schemes, scheme => Assert.NotNull(SchemeFileCompiler.Declare(scheme.Text, scheme.Name)));
    }

    [Theory]
    [InlineData("flows/cavity")]
    [InlineData("cavity")]
    [InlineData("examples\\flows\\cavity.toml")]
    public void AnExampleIsFoundWithOrWithoutItsFolder(string name)
    {
        Assert.Equal(Tool.Done, workspace.Call("new", workspace.Folder, "--from", name).Code);
        Assert.Equal(["NavierStokesD2Q9.cs", "case.schema.json", "cavity.toml"], Files());
    }

    [Fact]
    public void AnEditedFileIsNeverOverwritten()
    {
        workspace.Write("BurgersD1Q2.cs", "mine");
        var outcome = workspace.Call("new", workspace.Folder);
        Assert.Equal(Tool.WrongInput, outcome.Code);
        Assert.StartsWith("BurgersD1Q2.cs: it exists, and differs.", outcome.Error);
        Assert.Equal(["BurgersD1Q2.cs"], Files());
        Assert.Equal("mine", File.ReadAllText(workspace.PathOf("BurgersD1Q2.cs")));
    }

    [Fact]
    public void TwoCasesShareAFolderAndTheirScheme()
    {
        workspace.Call("new", workspace.Folder, "--from", "cavity");
        Assert.Equal(Tool.Done, workspace.Call("new", workspace.Folder, "--from", "couette").Code);
        Assert.Equal(["NavierStokesD2Q9.cs", "case.schema.json", "cavity.toml", "couette.toml"], Files());
    }

    [Fact]
    public void AMisspeltExampleGetsTheNearestName()
    {
        var outcome = workspace.Call("new", workspace.Folder, "--from", "cavty");
        Assert.Equal(Tool.WrongInput, outcome.Code);
        Assert.Contains("cavty is not an example. Did you mean cavity?", outcome.Error);
        Assert.Empty(Files());
    }

    [Fact]
    public void TheListHasEverySchemeAndEveryExampleOfTheRepository()
    {
        var list = workspace.Call("list").Out.ReplaceLineEndings("\n");
        Assert.Matches("\neuler-d1q2 +rho q E +lambda=3 gamma=1.4 s=1.75\n", list);
        Assert.Matches("\nflows/couette +Flow between a wall at rest and a moving one\n", list);
        Assert.All(SchemeLoader.BuiltIn.Keys, name => Assert.Contains($"\n{name} ", list));

        var folder = Path.Combine(Workspace.Repository, "examples");
        Assert.All(
            Directory.GetFiles(folder, "*.toml", SearchOption.AllDirectories),
            file => Assert.Contains($"\n{Path.GetRelativePath(folder, file)[..^5].Replace('\\', '/')} ", list));
    }

    private IEnumerable<string> Files() =>
        Directory.GetFiles(workspace.Folder).Select(file => Path.GetFileName(file)).Order(StringComparer.Ordinal);
}
