using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Hardware;

/// <summary>Half a row of floats in one 128-bit register, in portable operations.</summary>
internal readonly unsafe struct SingleLanes128(Vector128<float> lanes) : ILanes<SingleLanes128, float>
{
    private readonly Vector128<float> lanes = lanes;

    public static int Count => 4;

    public static int VectorBits => 128;

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes128 operator +(SingleLanes128 a, SingleLanes128 b) => new(a.lanes + b.lanes);

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes128 operator -(SingleLanes128 a, SingleLanes128 b) => new(a.lanes - b.lanes);

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes128 operator *(SingleLanes128 a, SingleLanes128 b) => new(a.lanes * b.lanes);

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes128 All(double value) => new(Vector128.Create((float)value));

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes128 Broadcast(float* source) => new(Vector128.Create(*source));

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes128 Load(float* source) => new(Vector128.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static void Store(SingleLanes128 value, float* target) => value.lanes.Store(target);

    [MethodImpl(AggressiveInlining)]
    public static void StoreLower(SingleLanes128 value, float* target) =>
        *(long*)target = value.lanes.AsInt64().ToScalar();

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes128 MultiplyAdd(SingleLanes128 a, SingleLanes128 b, SingleLanes128 c) =>
        new(Vector128.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes128 Shift(SingleLanes128 a, SingleLanes128 b, int first) =>
        new(Shift(a.lanes, b.lanes, first));

    [MethodImpl(AggressiveInlining)]
    public static Vector128<float> Shift(Vector128<float> a, Vector128<float> b, int first) =>
        Pick(a, Vector128<int>.Indices + Vector128.Create(first), b);

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes128 InterleaveLow(SingleLanes128 a, SingleLanes128 b) =>
        new(Pick(a.lanes, Vector128.Create(0, 4, 1, 5), b.lanes));

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes128 InterleaveHigh(SingleLanes128 a, SingleLanes128 b) =>
        new(Pick(a.lanes, Vector128.Create(2, 6, 3, 7), b.lanes));

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes128 PairSums(SingleLanes128 a, SingleLanes128 b) => new(
        Pick(a.lanes, Vector128.Create(0, 2, 4, 6), b.lanes) + Pick(a.lanes, Vector128.Create(1, 3, 5, 7), b.lanes));

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes128 Mask(int bits)
    {
        var lane = Vector128.Create(1, 2, 4, 8);
        return new(Vector128.Equals(Vector128.Create(bits) & lane, lane).AsSingle());
    }

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes128 Select(SingleLanes128 mask, SingleLanes128 whereSet, SingleLanes128 whereClear) =>
        new(Vector128.ConditionalSelect(mask.lanes, whereSet.lanes, whereClear.lanes));

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes128 MaxMagnitude(SingleLanes128 magnitude, SingleLanes128 value) =>
        new(Vector128.MaxNative(magnitude.lanes, Vector128.Abs(value.lanes)));

    [MethodImpl(AggressiveInlining)]
    public static int AtLeast(SingleLanes128 magnitude, double bound) =>
        (int)Vector128.GreaterThanOrEqual(magnitude.lanes, Vector128.Create((float)bound)).ExtractMostSignificantBits();

    /// <summary>Picks lanes from a followed by b. Shuffle gives zero for an index out of range.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector128<float> Pick(Vector128<float> a, Vector128<int> indices, Vector128<float> b) =>
        Vector128.Shuffle(a, indices) | Vector128.Shuffle(b, indices - Vector128.Create(4));
}
