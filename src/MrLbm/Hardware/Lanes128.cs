using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Hardware;

/// <summary>Half a row in two 128-bit registers, in portable operations: Arm, and any other processor.</summary>
internal readonly unsafe struct Lanes128(Vector128<double> low, Vector128<double> high)
    : ILanes<Lanes128, double>
{
    private readonly Vector128<double> low = low;
    private readonly Vector128<double> high = high;

    public static int Count => 4;

    public static int VectorBits => 128;

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator +(Lanes128 a, Lanes128 b) => new(a.low + b.low, a.high + b.high);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator -(Lanes128 a, Lanes128 b) => new(a.low - b.low, a.high - b.high);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a.low * b.low, a.high * b.high);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 All(double value) => new(Vector128.Create(value), Vector128.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Broadcast(double* source) => All(*source);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Load(double* source) => new(Vector128.Load(source), Vector128.Load(source + 2));

    [MethodImpl(AggressiveInlining)]
    public static void Store(Lanes128 value, double* target)
    {
        value.low.Store(target);
        value.high.Store(target + 2);
    }

    [MethodImpl(AggressiveInlining)]
    public static void StoreLower(Lanes128 value, double* target) => value.low.Store(target);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 MultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) =>
        new(Vector128.MultiplyAddEstimate(a.low, b.low, c.low), Vector128.MultiplyAddEstimate(a.high, b.high, c.high));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Shift(Lanes128 a, Lanes128 b, int first) =>
        first == 1 ? new(Straddle(a.low, a.high), Straddle(a.high, b.low))
        : first == 2 ? new(a.high, b.low)
        : first == 3 ? new(Straddle(a.high, b.low), Straddle(b.low, b.high))
        : first == 0 ? a : b;

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 InterleaveLow(Lanes128 a, Lanes128 b) => new(Firsts(a.low, b.low), Seconds(a.low, b.low));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 InterleaveHigh(Lanes128 a, Lanes128 b) =>
        new(Firsts(a.high, b.high), Seconds(a.high, b.high));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 PairSums(Lanes128 a, Lanes128 b) =>
        new(Firsts(a.low, a.high) + Seconds(a.low, a.high), Firsts(b.low, b.high) + Seconds(b.low, b.high));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Mask(int bits) => new(
        Vector128.Create(-(long)(bits & 1), -(bits >> 1 & 1)).AsDouble(),
        Vector128.Create(-(long)(bits >> 2 & 1), -(bits >> 3 & 1)).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Select(Lanes128 mask, Lanes128 whereSet, Lanes128 whereClear) => new(
        Vector128.ConditionalSelect(mask.low, whereSet.low, whereClear.low),
        Vector128.ConditionalSelect(mask.high, whereSet.high, whereClear.high));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 MaxMagnitude(Lanes128 magnitude, Lanes128 value) => new(
        Vector128.MaxNative(magnitude.low, Vector128.Abs(value.low)),
        Vector128.MaxNative(magnitude.high, Vector128.Abs(value.high)));

    [MethodImpl(AggressiveInlining)]
    public static int AtLeast(Lanes128 magnitude, double bound) => (int)(
        Vector128.GreaterThanOrEqual(magnitude.low, Vector128.Create(bound)).ExtractMostSignificantBits() |
        Vector128.GreaterThanOrEqual(magnitude.high, Vector128.Create(bound)).ExtractMostSignificantBits() << 2);

    [MethodImpl(AggressiveInlining)]
    private static Vector128<double> Straddle(Vector128<double> a, Vector128<double> b) =>
        Vector128.Create(a.GetElement(1), b.ToScalar());

    [MethodImpl(AggressiveInlining)]
    private static Vector128<double> Firsts(Vector128<double> a, Vector128<double> b) => a.WithElement(1, b.ToScalar());

    [MethodImpl(AggressiveInlining)]
    private static Vector128<double> Seconds(Vector128<double> a, Vector128<double> b) =>
        b.WithElement(0, a.GetElement(1));
}
