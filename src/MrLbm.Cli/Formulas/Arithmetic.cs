using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MrLbm.Cli;

/// <summary>What each operation computes. Operands that it does not take are ignored.</summary>
internal static class Arithmetic
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Apply(Operation operation, double a, double b, double c) => operation switch
    {
        Operation.Negate => -a,
        Operation.Add => a + b,
        Operation.Subtract => a - b,
        Operation.Multiply => a * b,
        Operation.Divide => a / b,
        Operation.Power => Math.Pow(a, b),
        Operation.Less => a < b ? 1 : 0,
        Operation.LessOrEqual => a <= b ? 1 : 0,
        Operation.Greater => a > b ? 1 : 0,
        Operation.GreaterOrEqual => a >= b ? 1 : 0,
        Operation.Equal => a == b ? 1 : 0,
        Operation.NotEqual => a != b ? 1 : 0,
        Operation.And => a != 0 && b != 0 ? 1 : 0,
        Operation.Or => a != 0 || b != 0 ? 1 : 0,
        Operation.Sin => Math.Sin(a),
        Operation.Cos => Math.Cos(a),
        Operation.Tan => Math.Tan(a),
        Operation.Exp => Math.Exp(a),
        Operation.Log => Math.Log(a),
        Operation.Sqrt => Math.Sqrt(a),
        Operation.Abs => Math.Abs(a),
        Operation.Sign => a > 0 ? 1 : a < 0 ? -1 : a,
        Operation.Tanh => Math.Tanh(a),
        Operation.Floor => Math.Floor(a),
        Operation.Min => Math.Min(a, b),
        Operation.Max => Math.Max(a, b),
        Operation.If => a != 0 ? b : c,
        _ => throw new ArgumentOutOfRangeException(nameof(operation)),
    };

    /// <summary>The same bits for many values: whole vectors of them. The result may be one of the operands.</summary>
    public static void Apply(
        Operation operation, Span<double> first, Span<double> second, Span<double> third, Span<double> result)
    {
        var a = MemoryMarshal.Cast<double, Vector<double>>(first);
        var b = MemoryMarshal.Cast<double, Vector<double>>(second)[..a.Length];
        var c = MemoryMarshal.Cast<double, Vector<double>>(third)[..a.Length];
        var r = MemoryMarshal.Cast<double, Vector<double>>(result)[..a.Length];
        var (zero, one) = (Vector<double>.Zero, Vector<double>.One);
        switch (operation)
        {
            case Operation.Negate: for (var i = 0; i < a.Length; i++) r[i] = -a[i]; break;
            case Operation.Add: for (var i = 0; i < a.Length; i++) r[i] = a[i] + b[i]; break;
            case Operation.Subtract: for (var i = 0; i < a.Length; i++) r[i] = a[i] - b[i]; break;
            case Operation.Multiply: for (var i = 0; i < a.Length; i++) r[i] = a[i] * b[i]; break;
            case Operation.Divide: for (var i = 0; i < a.Length; i++) r[i] = a[i] / b[i]; break;
            case Operation.Sqrt: for (var i = 0; i < a.Length; i++) r[i] = Vector.SquareRoot(a[i]); break;
            case Operation.Abs: for (var i = 0; i < a.Length; i++) r[i] = Vector.Abs(a[i]); break;
            case Operation.Min: for (var i = 0; i < a.Length; i++) r[i] = Vector.Min(a[i], b[i]); break;
            case Operation.Max: for (var i = 0; i < a.Length; i++) r[i] = Vector.Max(a[i], b[i]); break;
            case Operation.Less or Operation.Greater:
                var low = operation == Operation.Less ? a : b;
                var high = operation == Operation.Less ? b : a;
                for (var i = 0; i < a.Length; i++) r[i] = Vector.LessThan<double>(low[i], high[i]) & one;
                break;
            case Operation.LessOrEqual or Operation.GreaterOrEqual:
                low = operation == Operation.LessOrEqual ? a : b;
                high = operation == Operation.LessOrEqual ? b : a;
                for (var i = 0; i < a.Length; i++) r[i] = Vector.LessThanOrEqual<double>(low[i], high[i]) & one;
                break;
            case Operation.If:
                for (var i = 0; i < a.Length; i++)
                    r[i] = Vector.ConditionalSelect(Vector.Equals<double>(a[i], zero), c[i], b[i]);
                break;
            default: ApplyEach(operation, first, second, result); break;
        }
    }

    // Along a row of cells y and z do not change, so a costly function of them is computed once.
    private static void ApplyEach(Operation operation, Span<double> first, Span<double> second, Span<double> result)
    {
        var (lastA, lastB, value) = (0L, 0L, 0.0);
        for (var i = 0; i < result.Length; i++)
        {
            var (a, b) = (BitConverter.DoubleToInt64Bits(first[i]), BitConverter.DoubleToInt64Bits(second[i]));
            if (i == 0 || a != lastA || b != lastB)
                (lastA, lastB, value) = (a, b, Apply(operation, first[i], second[i], 0));
            result[i] = value;
        }
    }
}
