using static MrLbm.Cli.Tests.Samples;

namespace MrLbm.Cli.Tests;

public sealed class SolverTests : IDisposable
{
    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void CharacteristicsAgreeWithTheFormulaOfTheSameSolution()
    {
        var formula = Error(Box, "u", "exact.u=if(x < -0.25 || x > 0.25 + t / 2, 0, min(1, (x + 0.25) / t))");

        Assert.Equal(formula, Error(Box, "u", "exact.solver=characteristics", "exact.speed=u"), 1e-12);
    }

    [Fact]
    public void ARiemannProblemFollowsTheJumpAndTheParameters()
    {
        var dam = Example.Named("paper/dam-break-d1q3").Text;
        var error = Error(dam, "h", "mesh.max_level=7");

        Assert.Equal(error, Error(dam, "h", "mesh.max_level=7", "initial.h=1.5 + sign(x - 0.25) / 2"), 1e-12);
        Assert.Equal(error, Error(dam, "h", "mesh.max_level=7", "parameters.g=0.5", "initial.h=if(x < 0, 4, 2)") / 2,
            1e-2 * error);
    }

    [Theory]
    [InlineData("exact.solver=eular", "Did you mean euler?")]
    [InlineData("exact.solver=shallow-water", "needs a 1D scheme with a depth and a discharge")]
    [InlineData("exact.rho=1", "exact.rho is not a key of the solver euler")]
    [InlineData("exact.gamma=1", "exact.gamma: it must be above 1")]
    [InlineData("initial.rho=2 + x", "two constant parts")]
    [InlineData("initial.q=abs(x - 0.5) < 0.1", "two constant parts")]
    [InlineData("boundary.x=periodic", "not periodic")]
    [InlineData("initial.E=-1", "a pressure above 0")]
    [InlineData("initial.E=1 +", "initial.E")]
    public void AMistakeGetsOneMessage(string setting, string expected)
    {
        var outcome = workspace.Run(Example.Named("sod").Text, Set(setting));

        Assert.Equal(Tool.WrongInput, outcome.Code);
        Assert.Contains(expected, Assert.Single(outcome.ErrorLines));
    }

    private double Error(string text, string moment, params string[] settings) =>
        (double)workspace.Summarize(text, ["--uniform", .. Set(settings)])["errors"]![moment]!["adaptive"]!;
}
