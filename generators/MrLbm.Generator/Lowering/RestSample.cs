namespace MrLbm.Generator.Lowering;

/// <summary>
/// Tells which values are 0 in every state of rest, by trying one whose numbers have no special proportions.
/// </summary>
/// <remarks>
/// A function such as <c>max</c> may be 0 by chance. So each stands in as a smooth one that is not. A zero that is
/// missed costs only operations.
/// </remarks>
internal sealed class RestSample
{
    /// <summary>A sum below this share of its terms has cancelled.</summary>
    private const double Cancelled = 1e-11;

    private readonly Dictionary<Value, Number> known = [];
    private readonly Number[] constants;
    private readonly Number[] populations;

    /// <param name="prepare">Gives the constants.</param>
    /// <param name="equilibrium">Gives the populations.</param>
    /// <param name="isZero">Whether a conserved moment is 0 at rest.</param>
    public RestSample(Kernel prepare, Kernel equilibrium, Func<int, bool> isZero)
    {
        constants = Run(prepare, parameter => Some(parameter + 0.5));
        populations = Run(equilibrium, moment => isZero(moment) ? default : Some(moment));
    }

    /// <summary>For a value whose inputs are the populations at rest.</summary>
    public bool IsZero(Value value) => Of(value, population => populations[population]).Value == 0;

    private static Number Some(double seed) => new(1.3 + 0.6 * Math.Sin(1 + 2.7 * seed));

    private static Number Sum(Number a, Number b, int sign)
    {
        var (sum, size) = (a.Value + sign * b.Value, a.Size + b.Size);
        return Math.Abs(sum) < Cancelled * size ? default : new(sum, size);
    }

    private Number[] Run(Kernel kernel, Func<int, Number> input)
    {
        var outputs = new Number[kernel.Statements.Count];
        foreach (var (value, output) in kernel.Statements)
        {
            var number = Of(value, input);
            if (output is { } index)
                outputs[index] = number;
        }

        return outputs;
    }

    private Number Of(Value value, Func<int, Number> input)
    {
        if (known.TryGetValue(value, out var number))
            return number;
        var operands = value.Operands.Select(operand => Of(operand, input)).ToList();
        var (a, b) = (operands.ElementAtOrDefault(0), operands.ElementAtOrDefault(1));
        return known[value] = value.Kind switch
        {
            ValueKind.Input => input(value.Index),
            ValueKind.Literal => new(value.Number),
            ValueKind.Constant => constants[value.Index],
            ValueKind.Add => Sum(a, b, 1),
            ValueKind.Subtract => Sum(a, b, -1),
            ValueKind.Multiply =>
                new(a.Value * b.Value, Math.Max(a.Size * Math.Abs(b.Value), b.Size * Math.Abs(a.Value))),
            ValueKind.Divide => new(a.Value / b.Value, a.Size / Math.Abs(b.Value)),
            ValueKind.Negate => a with { Value = -a.Value },
            _ => Some((int)value.Function + operands.Select((each, place) => Math.Atan(each.Value + place)).Sum()),
        };
    }

    /// <summary>A value, and the size of the terms that it came from.</summary>
    private readonly record struct Number(double Value, double Size)
    {
        public Number(double value)
            : this(value, Math.Abs(value))
        {
        }
    }
}
