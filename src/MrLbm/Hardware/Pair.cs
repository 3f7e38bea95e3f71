using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Hardware;

/// <summary>Two vectors that act as one of twice the width, so that narrow registers can hold a row.</summary>
internal readonly unsafe struct Pair<T>(T low, T high) : ILanes<Pair<T>> where T : struct, ILanes<T>
{
    private readonly T low = low;
    private readonly T high = high;

    public static int Count => 2 * T.Count;

    [MethodImpl(AggressiveInlining)]
    public static Pair<T> operator +(Pair<T> a, Pair<T> b) => new(a.low + b.low, a.high + b.high);

    [MethodImpl(AggressiveInlining)]
    public static Pair<T> operator -(Pair<T> a, Pair<T> b) => new(a.low - b.low, a.high - b.high);

    [MethodImpl(AggressiveInlining)]
    public static Pair<T> operator *(Pair<T> a, Pair<T> b) => new(a.low * b.low, a.high * b.high);

    [MethodImpl(AggressiveInlining)]
    public static Pair<T> All(double value) => new(T.All(value), T.All(value));

    [MethodImpl(AggressiveInlining)]
    public static Pair<T> Load(double* source) => new(T.Load(source), T.Load(source + T.Count));

    [MethodImpl(AggressiveInlining)]
    public static void Store(Pair<T> value, double* target)
    {
        T.Store(value.low, target);
        T.Store(value.high, target + T.Count);
    }

    [MethodImpl(AggressiveInlining)]
    public static Pair<T> MultiplyAdd(Pair<T> a, Pair<T> b, Pair<T> c) =>
        new(T.MultiplyAdd(a.low, b.low, c.low), T.MultiplyAdd(a.high, b.high, c.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<T> Shift(Pair<T> a, Pair<T> b, int first) => first <= T.Count
        ? new(T.Shift(a.low, a.high, first), T.Shift(a.high, b.low, first))
        : new(T.Shift(a.high, b.low, first - T.Count), T.Shift(b.low, b.high, first - T.Count));

    [MethodImpl(AggressiveInlining)]
    public static Pair<T> InterleaveLow(Pair<T> a, Pair<T> b) =>
        new(T.InterleaveLow(a.low, b.low), T.InterleaveHigh(a.low, b.low));

    [MethodImpl(AggressiveInlining)]
    public static Pair<T> InterleaveHigh(Pair<T> a, Pair<T> b) =>
        new(T.InterleaveLow(a.high, b.high), T.InterleaveHigh(a.high, b.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<T> PairSums(Pair<T> a, Pair<T> b) => new(T.PairSums(a.low, a.high), T.PairSums(b.low, b.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<T> Mask(int bits) => new(T.Mask(bits), T.Mask(bits >> T.Count));

    [MethodImpl(AggressiveInlining)]
    public static Pair<T> Select(Pair<T> mask, Pair<T> whereSet, Pair<T> whereClear) =>
        new(T.Select(mask.low, whereSet.low, whereClear.low), T.Select(mask.high, whereSet.high, whereClear.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<T> MaxMagnitude(Pair<T> magnitude, Pair<T> value) =>
        new(T.MaxMagnitude(magnitude.low, value.low), T.MaxMagnitude(magnitude.high, value.high));

    [MethodImpl(AggressiveInlining)]
    public static int AtLeast(Pair<T> magnitude, double bound) =>
        T.AtLeast(magnitude.low, bound) | T.AtLeast(magnitude.high, bound) << T.Count;
}
