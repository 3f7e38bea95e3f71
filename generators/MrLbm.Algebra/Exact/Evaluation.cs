namespace MrLbm.Algebra;

/// <summary>Values in floating point, at one point. Each symbol is asked for once.</summary>
public sealed class Evaluation(Func<Atom, double> symbols)
{
    private const double Nudge = 1e-10;

    private readonly Dictionary<Atom, double> values = [];
    private readonly Dictionary<Atom, double> sizes = [];

    /// <summary>Whether a value is neither infinite nor NaN.</summary>
    public static bool IsFinite(double value) => !double.IsNaN(value) && !double.IsInfinity(value);

    public double Of(Polynomial value)
    {
        foreach (var atom in Atom.Within([value], values.ContainsKey))
        {
            values[atom] = atom.Operation == Operation.Symbol
                ? symbols(atom)
                : Apply(atom, [.. atom.Operands.Select(Sum)]);
        }

        return Sum(value);
    }

    /// <summary>What the round-off of a value is relative to: its terms, and what cancels inside of them.</summary>
    public double SizeOf(Polynomial value)
    {
        Of(value);
        foreach (var atom in Atom.Within([value], sizes.ContainsKey))
            sizes[atom] = Math.Abs(values[atom]) + (atom.IsCondition ? 0 : Sensitivity(atom));
        return Size(value);
    }

    // How far the round-off of its operands moves a call. A branch that is not taken, even a NaN, does not.
    private double Sensitivity(Atom call)
    {
        var operands = call.Operands.Select(Sum).ToArray();
        return call.Operands.Select((operand, i) =>
        {
            double[] nudged = [.. operands];
            nudged[i] += call.Operation == Operation.If && i == 0 ? 0 : Nudge * Size(operand);
            return Math.Abs(Apply(call, nudged) - values[call]) / Nudge;
        }).Where(change => !double.IsNaN(change)).Sum();
    }

    private double Size(Polynomial value) => value.Terms.Sum(term =>
    {
        var (product, size) = (Math.Abs(term.Coefficient.ToDouble()), Math.Abs(term.Coefficient.ToDouble()));
        foreach (var (atom, exponent) in term.Monomial.Factors)
        {
            var (factor, lost) = (Math.Abs(values[atom]), sizes[atom] - Math.Abs(values[atom]));
            size = size * Math.Pow(factor, exponent)
                + (lost == 0 ? 0 : product * Math.Abs(exponent) * Math.Pow(factor, exponent - 1) * lost);
            product *= Math.Pow(factor, exponent);
        }

        return size;
    });

    private double Sum(Polynomial value) => value.Terms.Sum(term => term.Monomial.Factors.Aggregate(
        term.Coefficient.ToDouble(), (product, factor) => product * Math.Pow(values[factor.Atom], factor.Exponent)));

    private static double Apply(Atom call, double[] operands)
    {
        var (x, y) = (operands.ElementAtOrDefault(0), operands.ElementAtOrDefault(1));
        return call.Operation switch
        {
            Operation.Pi => Math.PI,
            Operation.Sin => Math.Sin(x),
            Operation.Cos => Math.Cos(x),
            Operation.Tan => Math.Tan(x),
            Operation.Exp => Math.Exp(x),
            Operation.Log => Math.Log(x),
            Operation.Sqrt => Math.Sqrt(x),
            Operation.Abs => Math.Abs(x),
            Operation.Sign => double.IsNaN(x) ? x : Math.Sign(x),
            Operation.Tanh => Math.Tanh(x),
            Operation.Floor => Math.Floor(x),
            Operation.Min => Math.Min(x, y),
            Operation.Max => Math.Max(x, y),
            Operation.If => x != 0 ? y : operands[2],
            Operation.Power => Math.Pow(x, y),
            Operation.Less => x < y ? 1 : 0,
            Operation.LessOrEqual => x <= y ? 1 : 0,
            Operation.Equal => x == y ? 1 : 0,
            Operation.NotEqual => x != y ? 1 : 0,
            Operation.And => x * y,
            Operation.Or => Math.Max(x, y),
            _ => x,
        };
    }
}
