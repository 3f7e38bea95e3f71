using CsCheck;
using MrLbm.Algebra;

namespace MrLbm.Cli.Tests;

public sealed class IntervalTests
{
    private static readonly Dictionary<string, Expression> Names = new() { ["x"] = Expression.X, ["y"] = Expression.Y };

    /// <summary>Where functions turn, jump, overflow or vanish.</summary>
    private static readonly double[] Landmarks =
        [0, -0.0, 1, -1, 0.5, 2, -3, Math.PI / 2, Math.PI, -Math.PI / 2, 19, 22, 709.7, -745.1, 1e-160, 1e7, 1e154];

    [Fact]
    public void BoundsHoldEveryValueInTheBox()
    {
        var formulas = RandomFormulas.Of("x", "y", "x", "y", "(x^2)", "(y^3)", "(0 * x)", "2", "0", "0.5", "(-3)");
        var (generator, random) = (new PCG(1, 7), new Random(7));
        var (known, constant) = (0, 0);
        for (var trial = 0; trial < 30_000; trial++)
        {
            var text = formulas.Generate(generator, null, out _);
            var program = Program(text);
            var (x, y) = (Coordinates(random), Coordinates(random));
            var box = new BoundingBox(new(x.Min(), y.Min()), new(x.Max(), y.Max()));
            var bounds = program.Bounds(box);
            if (double.IsNaN(bounds.Min) && double.IsNaN(bounds.Max))
                continue;

            foreach (var point in x.SelectMany(_ => y, (first, second) => new Point(first, second)))
            {
                var value = program.At(point, 0);
                if (!(bounds.Min <= value && value <= bounds.Max))
                    Assert.Fail($"{text} is {value} at {point}, and its bounds in {box} are {bounds}.");
            }

            known++;
            constant += program.IsConstant(box) ? 1 : 0;
        }

        Assert.InRange(constant, 3000, known - 3000);
    }

    [Theory]
    [InlineData("if(x < 0, log(-x), 3)", true)]
    [InlineData("if(y < 0, 3, 3)", true)]
    [InlineData("(x > 0 || y > 0) + (x < 0 && y > 0) + (x == 5) + (x != 5)", true)]
    [InlineData("min(x, 0.5) + max(y, 1)", true)]
    [InlineData("0 * sin(x * y) + (x > 3) * y", true)]
    [InlineData("floor(x / 3) + sign(x)", true)]
    [InlineData("sqrt(x^2 + y^2) < 0.99", true)]
    [InlineData("(x^4 + y^4)^0.25 < 0.99", true)]
    [InlineData("1 + exp(-50 * (x^2 + y^2))", true)]
    [InlineData("exp(-800 * x) + tanh(30 * x)", true)]
    [InlineData("y < 1.5 + 0.1 * cos(9 * x)", true)]
    [InlineData("x < 2", false)]
    [InlineData("abs(x - 1.2345) < 1e-12", false)]
    [InlineData("0 * log(y)", false)]
    [InlineData("0 / y", false)]
    [InlineData("min(0, sqrt(y))", false)]
    [InlineData("tanh(1 / (0 * y))", false)]
    public void WhatIsConstantForXFrom1To2AndYAround0(string formula, bool expected) =>
        Assert.Equal(expected, Program(formula).IsConstant(new(new(1, -1), new(2, 1))));

    [Fact]
    public void ACaseWithBillionsOfCellsFindsTheOneThatDiffers()
    {
        using var workspace = new Workspace();
        const string Text = """
            scheme = "advection-d2q4"
            domain = { x = [0, 1], y = [0, 1] }
            mesh = { min_level = 2, max_level = 18 }
            boundary = { x = "periodic", y = "outflow" }
            obstacle = [{ name = "grain", shape = "max(abs(x - 0.7), abs(y - 0.1)) - dx / 2" }]
            initial = { u = "if(abs(x - 0.3) < dx / 2 && abs(y - 0.9) < dx / 2, 1 / dx^2, 0)" }
            time = { steps = 0 }
            """;

        using var simulation = Case.Load(workspace.Write("case.toml", Text)).Start();
        var faulty = Case.Load(workspace.Write("faulty.toml", Text.Replace("1 / dx^2", "sqrt(-x)")));

        Assert.Equal(1, simulation.Totals()[0], 1e-12);
        Assert.Single(simulation.ReadLeaves().Cells.ToArray(), leaf => leaf.IsSolid);
        Assert.Contains("it is NaN at x = 0.3", Assert.Throws<InputException>(faulty.Start).Message);
    }

    private static FormulaProgram Program(string formula) => new([Expression.Of(FormulaParser.Parse(formula), Names)]);

    /// <summary>Some numbers around a landmark, from units in the last place to several periods away.</summary>
    private static double[] Coordinates(Random random)
    {
        var centre = Landmarks[random.Next(Landmarks.Length)];
        var width = Math.Pow(10, random.Next(3) == 0 ? -16 * random.NextDouble() : 2 * random.NextDouble() - 1);
        var start = centre + width * random.Next(-2, 2) / 2;
        double[] spread = [.. Enumerable.Range(0, 4).Select(_ => start + width * random.NextDouble()), start];
        return [.. spread, .. Landmarks.Where(landmark => landmark >= spread.Min() && landmark <= spread.Max())];
    }
}
