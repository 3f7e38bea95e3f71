using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MrLbm.Algebra;

namespace MrLbm.Cli.Tests;

/// <summary>The printed equations must damp and move a long oblique wave as the scheme's own step does.</summary>
public class EquivalentEquationTests
{
    [Theory]
    [InlineData("advection-d3q6", "s=1.3", "u=1")]
    [InlineData("heat-d2q5", "kappa=0.002", "u=1")]
    [InlineData("shallow-water-d1q5", "alpha=1.3,beta=0.7", "h=1.2,q=0.3")]
    [InlineData("euler-d2q4", "s=1.6", "rho=1.3,qx=0.4,qy=-0.7,E=3")]
    [InlineData("navier-stokes-d3q19", "lambda=2,nu=0.002", "rho=1.1,qx=0.2,qy=-0.1,qz=0.15")]
    [InlineData("navier-stokes-smagorinsky-d2q9", "lambda=2", "rho=1.1,qx=0.2,qy=-0.1")]
    public void ALongWaveObeysThem(string name, string parameters, string state)
    {
        var info = SchemeLoader.Load(name, "", "test").Info;
        var scheme = CheckedScheme.Of(info);
        var (model, point) = (scheme.Model, OperatingPoint.Read(scheme.Model, [parameters], [state]));
        var wave = ((double[])[3e-4, -2e-4, 1e-4])[..model.Lattice.Dimension];
        var (at, dx, count) = (point.Evaluation(), point[model.Dx], model.Conserved.Count);

        var symbol = CreateMatrix.Dense<Complex>(count, count, (i, j) =>
            scheme.Equations[i].Fluxes.Sum(flux => Number(flux.Axis)
                * at.Of(new Derivative(model.Algebra, point.State[j]).Of(Read(flux.Formula)))) * -Complex.ImaginaryOne
            - scheme.Equations[i].Diffusion!.Where(term => term.Driver == point.State[j].Name).Sum(term =>
                (term.IsNegative ? -1 : 1) * Number(term.Outer) * Number(term.Inner) * at.Of(Read(term.Coefficient))));

        var steps = point.Analyse(info).ModeOf(wave).Factors.Select(factor => Complex.Log(factor)).ToList();
        Assert.All((symbol * at.Of(model.Dt)).Evd().EigenValues, expected =>
            Assert.InRange(steps.Min(step => Complex.Abs(step - expected)), 0, 0.01 * Math.Abs(expected.Real)));

        double Number(char axis) => wave[axis - 'x'] / dx;

        Polynomial Read(string formula) => model.Algebra.Convert(FormulaParser.Parse(formula), use => use.Name == "dt"
            ? model.Dt
            : point.Parameters.Concat(point.State).Concat(model.Relaxed.Select(row => row.Symbol))
                .FirstOrDefault(known => known?.Name == use.Name) is { } known
                ? known
                : Read(scheme.Definitions.Single(definition => definition.Name == use.Name).Formula));
    }
}
