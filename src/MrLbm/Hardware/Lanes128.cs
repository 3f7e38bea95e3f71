using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Hardware;

/// <summary>A quarter of a row, in portable operations: Arm, and any other processor.</summary>
internal readonly unsafe struct Lanes128(Vector128<double> lanes) : ILanes<Lanes128>
{
    private readonly Vector128<double> lanes = lanes;

    public static int Count => 2;

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator +(Lanes128 a, Lanes128 b) => new(a.lanes + b.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator -(Lanes128 a, Lanes128 b) => new(a.lanes - b.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a.lanes * b.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 All(double value) => new(Vector128.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Load(double* source) => new(Vector128.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static void Store(Lanes128 value, double* target) => value.lanes.Store(target);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 MultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) =>
        new(Vector128.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Shift(Lanes128 a, Lanes128 b, int first) =>
        new(first == 1 ? Vector128.Create(a.lanes.GetElement(1), b.lanes.ToScalar()) : first == 0 ? a.lanes : b.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 InterleaveLow(Lanes128 a, Lanes128 b) => new(a.lanes.WithElement(1, b.lanes.ToScalar()));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 InterleaveHigh(Lanes128 a, Lanes128 b) => new(b.lanes.WithElement(0, a.lanes.GetElement(1)));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 PairSums(Lanes128 a, Lanes128 b) => InterleaveLow(a, b) + InterleaveHigh(a, b);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Mask(int bits)
    {
        var lane = Vector128.Create(1, 2L);
        return new(Vector128.Equals(Vector128.Create((long)bits) & lane, lane).AsDouble());
    }

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Select(Lanes128 mask, Lanes128 whereSet, Lanes128 whereClear) =>
        new(Vector128.ConditionalSelect(mask.lanes, whereSet.lanes, whereClear.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 MaxMagnitude(Lanes128 magnitude, Lanes128 value) =>
        new(Vector128.Max(magnitude.lanes.AsInt64(), Vector128.Abs(value.lanes).AsInt64()).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static int AtLeast(Lanes128 magnitude, double bound) =>
        (int)(~Vector128.LessThan(magnitude.lanes, Vector128.Create(bound))).ExtractMostSignificantBits();
}
