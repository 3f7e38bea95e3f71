using System.Text;
using CsCheck;
using static MrLbm.Cli.Tests.Samples;

namespace MrLbm.Cli.Tests;

/// <summary>A case means the same however it is written or saved.</summary>
public sealed class WritingTests : IDisposable
{
    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData("utf-8", true, "\n")]
    [InlineData("utf-8", false, "\r\n")]
    [InlineData("utf-8", false, "\r")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\n")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("utf-32", true, "\n")]
    [InlineData("latin1", false, "\r\n")]
    public void EncodingsAndLineEnds(string name, bool marked, string lineEnd)
    {
        var encoding = Encoding.GetEncoding(name);
        workspace.Write("Shift.cs", Save("// Schéma décentré\n" + ShiftScheme));
        var outcome = workspace.RunFile(workspace.Write("case.toml", Save("# Créneau, 20 °C\n" + Shift)), "--uniform");

        Assert.Equal("", outcome.Error);
        Assert.Equal(workspace.Finest("x").Select(x => x is > 0 and < 0.5 ? 1.0 : 0), workspace.Finest("u"));

        byte[] Save(string text) =>
            [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(text.ReplaceLineEndings(lineEnd))];
    }

    [Theory]
    [InlineData("max_level = 6", "max_level = 6.0")]
    [InlineData("max_level = 6", "max_level = '2 * 3'")]
    [InlineData("end = 0.25", "end = '1/4'")]
    [InlineData("end = 0.25", "steps = '0.25 / dt'")]
    [InlineData("lambda = 1", "lambda = '64 * dx'")]
    [InlineData("[-1, 1]", "[\u22121.0, '2/2',]")]
    [InlineData("abs(x) <= 0.25", "x**2 \u2212 1/16 <= 0")]
    [InlineData("u = ", "'ξ' = 'x'\nx = '\u2212ξ'\nu = ")]
    [InlineData("x = \"outflow\"", "x = 'wall'\nx_min = 'outflow'\nx_max = { type = 'outflow' }")]
    [InlineData("x = \"outflow\"", "x_min.type = 'outflow'\n[boundary.x_max]\ntype = 'outflow'")]
    public void Spellings(string usual, string other)
    {
        workspace.Summarize(Box);
        var expected = workspace.Finest("u");
        workspace.Summarize(Box.Replace(usual, other));

        Assert.Equal(expected, workspace.Finest("u"));
    }

    [Theory]
    [InlineData("time.end=0.25", "steps = 60", "end = 0.25")]
    [InlineData("mesh.collision=reconstructed", "[mesh]", "[mesh]\ncollision = 'reconstructed'")]
    [InlineData("domain.x=[0, 3]", "[0, 2]", "[0, 3]")]
    [InlineData("initial.qx=y / 10", "qx = 0", "qx = 'y / 10'")]
    [InlineData("boundary.x=wall", "x_min = {", "x = 'wall'\n#", "x_max", "#")]
    [InlineData("boundary.y_max.qx=1", "y = \"wall\"", "y_min = 'wall'\ny_max = { type = 'wall', qx = 1 }")]
    [InlineData("obstacle.post.shape=x + y - 0.3", "sqrt((x - 0.6)^2 + (y - 0.5)^2) - 0.16", "x + y - 0.3")]
    public void ASettingIsAnEdit(string setting, params string[] edits)
    {
        workspace.Summarize(edits.Chunk(2).Aggregate(Channel, (text, edit) => text.Replace(edit[0], edit[1])));
        var expected = workspace.Finest("qx");
        workspace.Summarize(Channel, Set(setting));

        Assert.Equal(expected, workspace.Finest("qx"));
    }

    [Fact]
    public void BytesThatAreNotUtf8AreRefusedOutsideComments()
    {
        var path = workspace.Write("case.toml", Encoding.Latin1.GetBytes(Channel.Replace("wake", "arrière")));

        Assert.StartsWith("case.toml:19: probe.name has bytes that are not UTF-8.", workspace.RunFile(path).Error);
    }

    [Fact]
    public void ADamagedCaseLoadsOrIsRefusedWithItsPlace()
    {
        string[] pieces = ["", "\n", "\"", "[", "]", "{", "}", "=", ".", ",", "-", "0", "99", "x", "#", "nan", "\\"];
        var edit = Gen.Select(Gen.Int[0, Channel.Length - 20], Gen.Int[0, 5], Gen.OneOf<string>(pieces));
        var random = new PCG(1, 7);
        for (var trial = 0; trial < 500; trial++)
        {
            var text = edit.Array[1, 3].Generate(random, null, out _)
                .Aggregate(Channel, (before, e) => before.Remove(e.Item1, e.Item2).Insert(e.Item1, e.Item3));
            var path = workspace.Write("case.toml", text);
            if (Record.Exception(() => Case.Load(path)) is { } exception)
            {
                Assert.True(exception is InputException, $"{text}\n{exception}");
                Assert.All(((InputException)exception).Lines, line => Assert.StartsWith(path, line));
            }
        }
    }
}
