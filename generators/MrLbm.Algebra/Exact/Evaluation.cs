namespace MrLbm.Algebra;

/// <summary>Values in floating point, at one point. Each symbol is asked for once.</summary>
public sealed class Evaluation(Func<Atom, double> symbols)
{
    private readonly Dictionary<Atom, double> values = [];

    /// <summary>Whether a value is neither infinite nor NaN.</summary>
    public static bool IsFinite(double value) => !double.IsNaN(value) && !double.IsInfinity(value);

    public double Of(Polynomial value)
    {
        foreach (var atom in Atom.Within([value], values.ContainsKey))
            values[atom] = atom.Operation == Operation.Symbol ? symbols(atom) : Apply(atom);
        return Sum(value);
    }

    /// <summary>The sum of the sizes of the terms, which the round-off of a value is relative to.</summary>
    public double SizeOf(Polynomial value) => value.Terms.Sum(term => Math.Abs(Of(term)));

    private double Sum(Polynomial value) => value.Terms.Sum(term => term.Monomial.Factors.Aggregate(
        term.Coefficient.ToDouble(), (product, factor) => product * Math.Pow(values[factor.Atom], factor.Exponent)));

    private double Apply(Atom call)
    {
        var operands = call.Operands.Select(Sum).ToArray();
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
