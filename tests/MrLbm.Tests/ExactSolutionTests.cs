using MrLbm.Exact;

namespace MrLbm.Tests;

public sealed class ExactSolutionTests
{
    private static readonly Axis Line = new(-3, 3, Face.Outflow);

    [Fact]
    public void SodHasThePublishedStarRegionAndShock()
    {
        const double Shock = 1.75215573203;
        var sod = ExactSolutions.Euler(1.4, (1, 0, 2.5), (0.125, 0, 0.25));

        foreach (var (x, density) in new[] { (0.5, 0.42631942818), (Shock - 1e-10, 0.26557371171) })
        {
            var state = At(sod, x, 1, 3);
            Assert.Equal(density, state[0], 1e-11);
            Assert.Equal(0.92745262005, state[1] / state[0], 1e-11);
            Assert.Equal(0.30313017805, 0.4 * (state[2] - state[1] * state[1] / state[0] / 2), 1e-11);
        }

        Assert.Equal(0.125, At(sod, Shock + 1e-10, 1, 3)[0]);
        Assert.Equal([1, 0.125], [At(sod, -1e-9, 0, 3)[0], At(sod, 0, 0, 3)[0]]);
    }

    [Fact]
    public void TheDamBreakHasItsFanAndItsMiddleState()
    {
        var dam = ExactSolutions.ShallowWater(1, (2, 0), (1, 0), jump: 0.25);
        var middle = At(dam, 0.25, 1, 2);
        var (h, u) = (middle[0], middle[1] / middle[0]);

        Assert.Equal(2 * (Math.Sqrt(2) - Math.Sqrt(h)), u, 1e-14);
        Assert.Equal((h - 1) * Math.Sqrt((h + 1) / (2 * h)), u, 1e-14);
        Assert.Equal(Math.Pow((2 * Math.Sqrt(2) + 1) / 3, 2), At(dam, -0.75, 1, 2)[0], 1e-14);
    }

    // Two shocks, two fans, a vacuum, a lone contact, and a fan across x = 0.
    [Theory]
    [InlineData(2, 1, 0.5, -1, 2)]
    [InlineData(-1, 1, 1, 1, 1)]
    [InlineData(-7, 1, 1, 7, 0.4)]
    [InlineData(0.5, 1, 3, 0.5, 1)]
    [InlineData(0.75, 1, 0.125, 0, 0.1)]
    public void WhatEntersARiemannProblemStaysInIt(double uLeft, double pLeft, double rho, double uRight, double pRight)
    {
        var (left, right) = (Gas(1, uLeft, pLeft), Gas(rho, uRight, pRight));
        AssertBalance(ExactSolutions.Euler(1.4, left, right), state =>
        {
            var (u, p) = (state[1] / state[0], 0.4 * (state[2] - state[1] * state[1] / state[0] / 2));
            return [state[1], state[1] * u + p, (state[2] + p) * u];
        }, 3);
        AssertBalance(ExactSolutions.ShallowWater(2, (1, uLeft), (rho, rho * uRight)),
            state => [state[1], state[1] * state[1] / state[0] + state[0] * state[0]], 2);

        static (double, double, double) Gas(double rho, double u, double p) =>
            (rho, rho * u, p / 0.4 + rho * u * u / 2);
    }

    [Fact]
    public void ASmoothSolutionIsConstantAlongItsCharacteristics()
    {
        var solution = ExactSolutions.ScalarLaw(u => u, Step, Line)(0.4);

        for (var foot = -0.05; foot < 0.05; foot += 0.0013)
            Assert.Equal(Step(foot), At(_ => solution, foot + 0.4 * Step(foot), 0)[0], 2e-9);

        static double Step(double x) => (1 + Math.Tanh(100 * x)) / 2;
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void FansOpenAndShocksStandWhereTheyShould(int sign)
    {
        var box = ExactSolutions.ScalarLaw(u => sign * u, x => Math.Abs(x) <= 0.5 ? 1 : 0, Line);
        var hat = ExactSolutions.ScalarLaw(u => sign * u, x => Math.Max(0, 1 - Math.Abs(x)), Line);
        var shock = Math.Sqrt(2 * 2.3) - 1;

        Assert.Equal(0.3 / 0.7, At(box, sign * -0.2, 0.7)[0], 1e-9);
        Assert.Equal([1, 0], [At(box, sign * (0.85 - 1e-9), 0.7)[0], At(box, sign * (0.85 + 1e-9), 0.7)[0]]);
        Assert.Equal((1 + shock) / 2.3, At(hat, sign * (shock - 1e-9), 1.3)[0], 1e-8);
        Assert.Equal(0, At(hat, sign * (shock + 1e-9), 1.3)[0]);
    }

    [Fact]
    public void APeriodicSawToothGoesRoundAndDecays()
    {
        var saw = ExactSolutions.ScalarLaw(u => u, x => 1 + x, new Axis(-1, 1, Face.Periodic));

        foreach (var x in new[] { -1, -0.6, -0.4, 0.3, 1 })
            Assert.Equal(1 + Math.IEEERemainder(x - 6.5, 2) / 7.5, At(saw, x, 6.5)[0], 1e-9);
    }

    [Fact]
    public void AFluxThatIsNotConvexIsFollowedUntilItsFirstShock()
    {
        var cubic = ExactSolutions.ScalarLaw(u => u * u, Math.Tanh, Line);

        Assert.Equal(Math.Tanh(-0.5), At(cubic, -0.5 + Math.Pow(Math.Tanh(0.5), 2), 1)[0], 1e-8);
        Assert.Contains("not monotonic", Assert.Throws<SetupException>(() => cubic(2)).Message);
    }

    private static void AssertBalance(Func<double, StateFunction> solution, Func<double[], double[]> flux, int moments)
    {
        const int Cells = 200_000;
        const double Reach = 12;
        var x = Enumerable.Range(0, Cells).Select(cell => Reach * ((2 * cell + 1.0) / Cells - 1)).ToArray();
        var state = new double[moments * Cells];
        solution(1)(new Points(x, x, x), state);
        var (left, right) = (At(solution, -1, 0, moments), At(solution, 1, 0, moments));

        for (var moment = 0; moment < moments; moment++)
        {
            var expected = Reach * (left[moment] + right[moment]) + flux(left)[moment] - flux(right)[moment];
            Assert.Equal(expected, state.Skip(moment * Cells).Take(Cells).Average() * 2 * Reach, 2e-3);
        }
    }

    private static double[] At(Func<double, StateFunction> solution, double x, double time, int moments = 1)
    {
        var state = new double[moments];
        solution(time)(new Points([x], [0], [0]), state);
        return state;
    }
}
