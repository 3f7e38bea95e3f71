using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Hardware;

/// <summary>A whole row in one AVX-512 register.</summary>
internal readonly unsafe struct Lanes512(Vector512<double> lanes) : ILanes<Lanes512, double>
{
    private readonly Vector512<double> lanes = lanes;

    public static int Count => 8;

    public static int VectorBits => 512;

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a.lanes + b.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a.lanes - b.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a.lanes * b.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 All(double value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Broadcast(double* source) => All(*source);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Load(double* source) => new(Vector512.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static void Store(Lanes512 value, double* target) => value.lanes.Store(target);

    [MethodImpl(AggressiveInlining)]
    public static void StoreLower(Lanes512 value, double* target) => value.lanes.GetLower().Store(target);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        new(Vector512.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Shift(Lanes512 a, Lanes512 b, int first) => new(Shift(a.lanes, b.lanes, first));

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Shift(Vector512<double> a, Vector512<double> b, int first) =>
        Pick(a, Vector512<long>.Indices + Vector512.Create((long)first), b);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 InterleaveLow(Lanes512 a, Lanes512 b) =>
        new(Pick(a.lanes, Vector512.Create(0, 8, 1, 9, 2, 10, 3, 11L), b.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 InterleaveHigh(Lanes512 a, Lanes512 b) =>
        new(Pick(a.lanes, Vector512.Create(4, 12, 5, 13, 6, 14, 7, 15L), b.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 PairSums(Lanes512 a, Lanes512 b) =>
        new(Pick(a.lanes, Vector512.Create(0, 2, 4, 6, 8, 10, 12, 14L), b.lanes) +
            Pick(a.lanes, Vector512.Create(1, 3, 5, 7, 9, 11, 13, 15L), b.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Mask(int bits)
    {
        var lane = Vector512.Create(1, 2, 4, 8, 16, 32, 64, 128L);
        return new(Vector512.Equals(Vector512.Create((long)bits) & lane, lane).AsDouble());
    }

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Select(Lanes512 mask, Lanes512 whereSet, Lanes512 whereClear) =>
        new(Vector512.ConditionalSelect(mask.lanes, whereSet.lanes, whereClear.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 MaxMagnitude(Lanes512 magnitude, Lanes512 value) =>
        new(Vector512.MaxNative(magnitude.lanes, Vector512.Abs(value.lanes)));

    [MethodImpl(AggressiveInlining)]
    public static int AtLeast(Lanes512 magnitude, double bound) =>
        (int)Vector512.GreaterThanOrEqual(magnitude.lanes, Vector512.Create(bound)).ExtractMostSignificantBits();

    /// <summary>Picks lanes from a followed by b. The portable form lets any processor test this width.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector512<double> Pick(Vector512<double> a, Vector512<long> indices, Vector512<double> b) =>
        Avx512F.IsSupported ? Avx512F.PermuteVar8x64x2(a, indices, b) : PickPortably(a, indices, b);

    // Shuffle gives zero for an index out of range.
    private static Vector512<double> PickPortably(Vector512<double> a, Vector512<long> indices, Vector512<double> b) =>
        Vector512.Shuffle(a, indices) | Vector512.Shuffle(b, indices - Vector512.Create(8L));
}
