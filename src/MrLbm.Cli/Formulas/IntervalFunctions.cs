using static MrLbm.Cli.IntervalArithmetic;

namespace MrLbm.Cli;

/// <summary>
/// Bounds on the functions of the system's library, for finite intervals. These may be off in the last digits, and so
/// need not keep the order of numbers: their bounds have a margin.
/// </summary>
internal static class IntervalFunctions
{
    /// <summary>Some forty units in the last place. Libraries are within two or three.</summary>
    private const double RelativeMargin = 1e-14;

    /// <summary>The same for subnormal results.</summary>
    private const double AbsoluteMargin = 40 * double.Epsilon;

    /// <summary>Beyond it, tanh is nearer to ±1 than a hundredth of the last place, and so is ±1.</summary>
    private const double TanhSaturates = 22;

    /// <summary>Up to this angle, its place in a period is known to better than <see cref="PhaseMargin"/>.</summary>
    private const double LargestAngle = 1e6;

    private const double PhaseMargin = 1e-9;

    public static Interval Power(Interval a, Interval b)
    {
        var corners = AtCorners(Opcode.Power, a, b);
        if (a.Min >= 0)
            return Widened(corners);
        if (!IsExact(b) || !double.IsInteger(b.Min))
            return Unknown;

        // A whole power is monotonic on each side of 0.
        return Widened(HasZero(a) ? Hull(corners, Exactly(Math.Pow(0, b.Min))) : corners);
    }

    public static Interval Exp(Interval a) => Widened(Between(Math.Exp(a.Min), Math.Exp(a.Max)));

    public static Interval Log(Interval a) => Widened(Between(Math.Log(a.Min), Math.Log(a.Max)));

    public static Interval Sin(Interval a) => Wave(a, Math.Sin(a.Min), Math.Sin(a.Max), crest: Math.PI / 2);

    public static Interval Cos(Interval a) => Wave(a, Math.Cos(a.Min), Math.Cos(a.Max), crest: 0);

    public static Interval Tan(Interval a) =>
        MayHold(a, Math.PI / 2, Math.PI) ? Unknown : Widened(Between(Math.Tan(a.Min), Math.Tan(a.Max)));

    public static Interval Tanh(Interval a) => a.Min > TanhSaturates || a.Max < -TanhSaturates
        ? Exactly(Math.Sign(a.Min))
        : WithinOne(Widened(Between(Math.Tanh(a.Min), Math.Tanh(a.Max))));

    private static Interval Wave(Interval a, double first, double last, double crest)
    {
        var ends = WithinOne(Widened(Between(first, last)));
        return new(MayHold(a, crest + Math.PI, Math.Tau) ? -1 : ends.Min, MayHold(a, crest, Math.Tau) ? 1 : ends.Max);
    }

    /// <summary>False only if no angle of the interval is a whole number of periods from a phase.</summary>
    private static bool MayHold(Interval a, double phase, double period) =>
        a.Min < -LargestAngle || a.Max > LargestAngle ||
        Math.Ceiling((a.Min - phase) / period - PhaseMargin) <= Math.Floor((a.Max - phase) / period + PhaseMargin);

    private static Interval WithinOne(Interval a) => new(Math.Max(-1, a.Min), Math.Min(1, a.Max));

    /// <summary>No library gets a sign wrong, so the margin stops at 0.</summary>
    private static Interval Widened(Interval a)
    {
        var min = a.Min - (RelativeMargin * Math.Abs(a.Min) + AbsoluteMargin);
        var max = a.Max + (RelativeMargin * Math.Abs(a.Max) + AbsoluteMargin);
        return Between(a.Min >= 0 ? Math.Max(0, min) : min, a.Max <= 0 ? Math.Min(0, max) : max);
    }
}
