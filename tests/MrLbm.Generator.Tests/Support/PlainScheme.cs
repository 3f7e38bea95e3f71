using System.Reflection;
using MathNet.Numerics.LinearAlgebra;
using MrLbm.Algebra;

namespace MrLbm.Generator.Tests;

/// <summary>What kernels must compute: the attributes, evaluated with a dense M and its numerical inverse.</summary>
internal sealed class PlainScheme
{
    private readonly LoadedScheme scheme;
    private readonly ConservedAttribute[] conserved;
    private readonly RelaxedAttribute[] relaxed;
    private readonly Matrix<double> matrix;
    private readonly Matrix<double> inverse;

    public PlainScheme(LoadedScheme scheme)
    {
        this.scheme = scheme;
        conserved = [.. scheme.Type.GetCustomAttributes<ConservedAttribute>()];
        relaxed = [.. scheme.Type.GetCustomAttributes<RelaxedAttribute>()];
        matrix = Matrix<double>.Build.DenseOfRows(conserved.Select(row => RowOf(row.Moment, row.Block))
            .Concat(relaxed.Select(row => RowOf(row.Moment, row.Block))));

        // Rows differ by powers of lambda, which would mislead the choice of pivots.
        var scales = Matrix<double>.Build.DenseOfDiagonalVector(1 / matrix.RowNorms(2));
        inverse = (scales * matrix).Inverse() * scales;
    }

    private double Dt => scheme.Dx / scheme["lambda"];

    public double[] Equilibrium(double[] state) => [.. inverse * Equilibria(state)];

    public double[] Initialize(double[] state) => [.. inverse * (Equilibria(state) - HalfStep(state))];

    public double[] Definitions(double[] state) => [.. scheme.Info.Definitions.Select(name => Names(state)[name])];

    public double[] Moments(double[] populations)
    {
        var stored = (matrix * CreateVector.Dense(populations)).Take(conserved.Length).ToArray();
        var state = stored;
        for (var iteration = 0; iteration < 30; iteration++)
            state = [.. stored.Zip(Sources(state), (value, source) => value + Dt / 2 * source)];
        return state;
    }

    public double[] Collide(double[] populations)
    {
        var state = Moments(populations);
        var half = HalfStep(state);
        var moments = matrix * CreateVector.Dense(populations) + half;
        var names = Names([.. moments]);
        double[] rates = [.. conserved.Select(_ => 0), .. relaxed.Select(row => PlainFormula.Value(row.Rate, names))];
        var change = (Equilibria(state) - moments).PointwiseMultiply(CreateVector.Dense(rates)) + 2 * half;
        return [.. CreateVector.Dense(populations) + inverse * change];
    }

    private IEnumerable<double> Sources(double[] state) =>
        conserved.Select(row => PlainFormula.Value(row.Source ?? "0", Names(state)));

    private Vector<double> Equilibria(double[] state) =>
        CreateVector.Dense<double>(
            [.. state, .. relaxed.Select(row => PlainFormula.Value(row.Equilibrium, Names(state)))]);

    // The slope of the equilibrium along half a step of source, by differences of fourth order.
    private Vector<double> HalfStep(double[] state)
    {
        const double Step = 0.05;
        return (8 * (At(Step) - At(-Step)) - (At(2 * Step) - At(-2 * Step))) / (12 * Step);

        Vector<double> At(double part) =>
            Equilibria([.. state.Zip(Sources(state), (m, source) => m + part * Dt / 2 * source)]);
    }

    private IEnumerable<double> RowOf(string moment, int block)
    {
        var index = conserved.Select(row => row.Block)
            .Concat(relaxed.Select(row => row.Block)).Distinct().Count(b => b < block);
        var entries = moment.StartsWith('[') ? new Queue<Syntax>(FormulaParser.ParseRow(moment)) : null;
        var (names, lambda) = (Names([]), scheme["lambda"]);
        return [.. scheme.Info.Populations.Select(w =>
        {
            (names["X"], names["Y"], names["Z"]) = (lambda * w.X, lambda * w.Y, lambda * w.Z);
            return w.Block == index ? PlainFormula.Value(entries?.Dequeue() ?? FormulaParser.Parse(moment), names) : 0;
        })];
    }

    // Moments that are not given are NaN.
    private Dictionary<string, double> Names(double[] moments)
    {
        var names = scheme.Info.Parameters.ToDictionary(each => each.Name, each => scheme[each.Name]);
        (names["dx"], names["dt"]) = (scheme.Dx, Dt);
        var rows = conserved.Select(row => row.Name).Concat(relaxed.Select(row => row.Name ?? ""));
        foreach (var (k, name) in rows.Index())
            names[name] = k < moments.Length ? moments[k] : double.NaN;
        foreach (var definition in scheme.Type.GetCustomAttributes<DefineAttribute>())
            names[definition.Name] = PlainFormula.Value(definition.Formula, names);
        return names;
    }
}
