namespace MrLbm.Cli;

/// <summary>Bounds on what <see cref="Arithmetic"/> computes, rounding included, for operands within bounds.</summary>
/// <remarks>
/// An interval is finite or <see cref="Unknown"/>. Rounding to nearest keeps the order of numbers, so the basic
/// operations need no safety margin, and 1 + [0, 1e-20] is exactly 1.
/// </remarks>
internal static class IntervalArithmetic
{
    /// <summary>Any value, NaN and the infinities included.</summary>
    public static readonly Interval Unknown = new(double.NaN, double.NaN);

    public static Interval Exactly(double value) => Between(value, value);

    public static bool IsExact(Interval a) => a.Min == a.Max;

    /// <summary>The ends may come in either order.</summary>
    public static Interval Between(double a, double b) =>
        double.IsFinite(a) && double.IsFinite(b) ? new(Math.Min(a, b), Math.Max(a, b)) : Unknown;

    public static Interval Hull(Interval a, Interval b) => Between(Math.Min(a.Min, b.Min), Math.Max(a.Max, b.Max));

    public static bool HasZero(Interval a) => a.Min <= 0 && a.Max >= 0;

    /// <summary>A product of a value with itself, which unlike that of two values is never negative.</summary>
    public static Interval Square(Interval a)
    {
        var size = Abs(a);
        return Between(size.Min * size.Min, size.Max * size.Max);
    }

    /// <summary>An operation with fewer than three operands repeats them, as a program's instruction does.</summary>
    public static Interval Apply(Opcode operation, Interval a, Interval b, Interval c)
    {
        // The sign of a 0 is not known, but it changes only the sign of another 0 or of an infinity.
        if (IsExact(a) && IsExact(b) && IsExact(c))
            return Exactly(Arithmetic.Apply(operation, a.Min, b.Min, c.Min));

        // Each comparison with an unknown end is false, and so decides nothing.
        return operation switch
        {
            Opcode.Less => Truth(always: a.Max < b.Min, never: a.Min >= b.Max),
            Opcode.LessOrEqual => Truth(always: a.Max <= b.Min, never: a.Min > b.Max),
            Opcode.Greater => Truth(always: a.Min > b.Max, never: a.Max <= b.Min),
            Opcode.GreaterOrEqual => Truth(always: a.Min >= b.Max, never: a.Max < b.Min),
            Opcode.Equal => Truth(always: false, never: AreApart(a, b)),
            Opcode.NotEqual => Truth(always: AreApart(a, b), never: false),
            Opcode.And => Truth(always: IsTrue(a) && IsTrue(b), never: IsFalse(a) || IsFalse(b)),
            Opcode.Or => Truth(always: IsTrue(a) || IsTrue(b), never: IsFalse(a) && IsFalse(b)),
            Opcode.If => IsTrue(a) ? b : IsFalse(a) ? c : Hull(b, c),
            _ when double.IsNaN(a.Min) || double.IsNaN(b.Min) => Unknown,
            Opcode.Negate => new(-a.Max, -a.Min),
            Opcode.Add => Between(a.Min + b.Min, a.Max + b.Max),
            Opcode.Subtract => Between(a.Min - b.Max, a.Max - b.Min),
            Opcode.Multiply => AtCorners(operation, a, b),
            Opcode.Divide => HasZero(b) ? Unknown : AtCorners(operation, a, b),
            Opcode.Abs => Abs(a),
            Opcode.Sqrt or Opcode.Sign or Opcode.Floor or Opcode.Min or Opcode.Max => Between(
                Arithmetic.Apply(operation, a.Min, b.Min, 0), Arithmetic.Apply(operation, a.Max, b.Max, 0)),
            Opcode.Power => IntervalFunctions.Power(a, b),
            Opcode.Exp => IntervalFunctions.Exp(a),
            Opcode.Log => IntervalFunctions.Log(a),
            Opcode.Sin => IntervalFunctions.Sin(a),
            Opcode.Cos => IntervalFunctions.Cos(a),
            Opcode.Tan => IntervalFunctions.Tan(a),
            Opcode.Tanh => IntervalFunctions.Tanh(a),
            _ => throw new ArgumentOutOfRangeException(nameof(operation)),
        };
    }

    /// <summary>The range of an operation that is monotonic in each operand while the other stays.</summary>
    public static Interval AtCorners(Opcode operation, Interval a, Interval b) => Hull(
        Between(Arithmetic.Apply(operation, a.Min, b.Min, 0), Arithmetic.Apply(operation, a.Min, b.Max, 0)),
        Between(Arithmetic.Apply(operation, a.Max, b.Min, 0), Arithmetic.Apply(operation, a.Max, b.Max, 0)));

    private static Interval Abs(Interval a) =>
        HasZero(a) ? new(0, Math.Max(-a.Min, a.Max)) : Between(Math.Abs(a.Min), Math.Abs(a.Max));

    private static Interval Truth(bool always, bool never) => new(always ? 1 : 0, never ? 0 : 1);

    private static bool AreApart(Interval a, Interval b) => a.Max < b.Min || a.Min > b.Max;

    private static bool IsTrue(Interval a) => a.Min > 0 || a.Max < 0;

    private static bool IsFalse(Interval a) => a.Min == 0 && a.Max == 0;
}
