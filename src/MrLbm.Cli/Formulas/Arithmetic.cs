using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MrLbm.Cli;

/// <summary>What each operation computes. Operands that it does not take are ignored.</summary>
internal static class Arithmetic
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Apply(Opcode operation, double a, double b, double c) => operation switch
    {
        Opcode.Negate => -a,
        Opcode.Add => a + b,
        Opcode.Subtract => a - b,
        Opcode.Multiply => a * b,
        Opcode.Divide => a / b,
        Opcode.Power => Math.Pow(a, b),
        Opcode.Less => a < b ? 1 : 0,
        Opcode.LessOrEqual => a <= b ? 1 : 0,
        Opcode.Greater => a > b ? 1 : 0,
        Opcode.GreaterOrEqual => a >= b ? 1 : 0,
        Opcode.Equal => a == b ? 1 : 0,
        Opcode.NotEqual => a != b ? 1 : 0,
        Opcode.And => a != 0 && b != 0 ? 1 : 0,
        Opcode.Or => a != 0 || b != 0 ? 1 : 0,
        Opcode.Sin => Math.Sin(a),
        Opcode.Cos => Math.Cos(a),
        Opcode.Tan => Math.Tan(a),
        Opcode.Exp => Math.Exp(a),
        Opcode.Log => Math.Log(a),
        Opcode.Sqrt => Math.Sqrt(a),
        Opcode.Abs => Math.Abs(a),
        Opcode.Sign => a > 0 ? 1 : a < 0 ? -1 : a,
        Opcode.Tanh => Math.Tanh(a),
        Opcode.Floor => Math.Floor(a),
        Opcode.Min => Math.Min(a, b),
        Opcode.Max => Math.Max(a, b),
        Opcode.If => a != 0 ? b : c,
        _ => throw new ArgumentOutOfRangeException(nameof(operation)),
    };

    /// <summary>The same bits for many values: whole vectors of them. The result may be one of the operands.</summary>
    public static void Apply(
        Opcode operation, Span<double> first, Span<double> second, Span<double> third, Span<double> result)
    {
        var a = MemoryMarshal.Cast<double, Vector<double>>(first);
        var b = MemoryMarshal.Cast<double, Vector<double>>(second)[..a.Length];
        var c = MemoryMarshal.Cast<double, Vector<double>>(third)[..a.Length];
        var r = MemoryMarshal.Cast<double, Vector<double>>(result)[..a.Length];
        var (zero, one) = (Vector<double>.Zero, Vector<double>.One);
        switch (operation)
        {
            case Opcode.Negate: for (var i = 0; i < a.Length; i++) r[i] = -a[i]; break;
            case Opcode.Add: for (var i = 0; i < a.Length; i++) r[i] = a[i] + b[i]; break;
            case Opcode.Subtract: for (var i = 0; i < a.Length; i++) r[i] = a[i] - b[i]; break;
            case Opcode.Multiply: for (var i = 0; i < a.Length; i++) r[i] = a[i] * b[i]; break;
            case Opcode.Divide: for (var i = 0; i < a.Length; i++) r[i] = a[i] / b[i]; break;
            case Opcode.Sqrt: for (var i = 0; i < a.Length; i++) r[i] = Vector.SquareRoot(a[i]); break;
            case Opcode.Abs: for (var i = 0; i < a.Length; i++) r[i] = Vector.Abs(a[i]); break;
            case Opcode.Min: for (var i = 0; i < a.Length; i++) r[i] = Vector.Min(a[i], b[i]); break;
            case Opcode.Max: for (var i = 0; i < a.Length; i++) r[i] = Vector.Max(a[i], b[i]); break;
            case Opcode.Less or Opcode.Greater:
                var low = operation == Opcode.Less ? a : b;
                var high = operation == Opcode.Less ? b : a;
                for (var i = 0; i < a.Length; i++) r[i] = Vector.LessThan<double>(low[i], high[i]) & one;
                break;
            case Opcode.LessOrEqual or Opcode.GreaterOrEqual:
                low = operation == Opcode.LessOrEqual ? a : b;
                high = operation == Opcode.LessOrEqual ? b : a;
                for (var i = 0; i < a.Length; i++) r[i] = Vector.LessThanOrEqual<double>(low[i], high[i]) & one;
                break;
            case Opcode.If:
                for (var i = 0; i < a.Length; i++)
                    r[i] = Vector.ConditionalSelect(Vector.Equals<double>(a[i], zero), c[i], b[i]);
                break;
            default: ApplyEach(operation, first, second, result); break;
        }
    }

    // Along a row of cells y and z do not change, so a costly function of them is computed once.
    private static void ApplyEach(Opcode operation, Span<double> first, Span<double> second, Span<double> result)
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
