using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Hardware;

/// <summary>A whole row of floats in one AVX2 register.</summary>
internal readonly unsafe struct SingleLanes256(Vector256<float> lanes) : ILanes<SingleLanes256, float>
{
    private readonly Vector256<float> lanes = lanes;

    public static int Count => 8;

    public static int VectorBits => 256;

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes256 operator +(SingleLanes256 a, SingleLanes256 b) => new(a.lanes + b.lanes);

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes256 operator -(SingleLanes256 a, SingleLanes256 b) => new(a.lanes - b.lanes);

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes256 operator *(SingleLanes256 a, SingleLanes256 b) => new(a.lanes * b.lanes);

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes256 All(double value) => new(Vector256.Create((float)value));

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes256 Broadcast(float* source) => new(Vector256.Create(*source));

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes256 Load(float* source) => new(Vector256.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static void Store(SingleLanes256 value, float* target) => value.lanes.Store(target);

    [MethodImpl(AggressiveInlining)]
    public static void StoreLower(SingleLanes256 value, float* target) => value.lanes.GetLower().Store(target);

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes256 MultiplyAdd(SingleLanes256 a, SingleLanes256 b, SingleLanes256 c) =>
        new(Vector256.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes256 Shift(SingleLanes256 a, SingleLanes256 b, int first) =>
        new(Shift(a.lanes, b.lanes, first));

    [MethodImpl(AggressiveInlining)]
    public static Vector256<float> Shift(Vector256<float> a, Vector256<float> b, int first) =>
        first == 1 ? Avx2.AlignRight(Avx.Permute2x128(a, b, 0x21).AsByte(), a.AsByte(), 4).AsSingle()
        : first == 7 ? Avx2.AlignRight(b.AsByte(), Avx.Permute2x128(a, b, 0x21).AsByte(), 12).AsSingle()
        : first == 2 ? Avx2.AlignRight(Avx.Permute2x128(a, b, 0x21).AsByte(), a.AsByte(), 8).AsSingle()
        : first == 6 ? Avx2.AlignRight(b.AsByte(), Avx.Permute2x128(a, b, 0x21).AsByte(), 8).AsSingle()
        : ShiftFar(a, b, first);

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes256 InterleaveLow(SingleLanes256 a, SingleLanes256 b) =>
        new(Avx.Permute2x128(Avx.UnpackLow(a.lanes, b.lanes), Avx.UnpackHigh(a.lanes, b.lanes), 0x20));

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes256 InterleaveHigh(SingleLanes256 a, SingleLanes256 b) =>
        new(Avx.Permute2x128(Avx.UnpackLow(a.lanes, b.lanes), Avx.UnpackHigh(a.lanes, b.lanes), 0x31));

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes256 PairSums(SingleLanes256 a, SingleLanes256 b) => new(Avx2.Permute4x64(
        (Avx.Shuffle(a.lanes, b.lanes, 0b10_00_10_00) + Avx.Shuffle(a.lanes, b.lanes, 0b11_01_11_01)).AsDouble(),
        0b11_01_10_00).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes256 Mask(int bits)
    {
        var lane = Vector256.Create(1, 2, 4, 8, 16, 32, 64, 128);
        return new(Vector256.Equals(Vector256.Create(bits) & lane, lane).AsSingle());
    }

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes256 Select(SingleLanes256 mask, SingleLanes256 whereSet, SingleLanes256 whereClear) =>
        new(Avx.BlendVariable(whereClear.lanes, whereSet.lanes, mask.lanes));

    [MethodImpl(AggressiveInlining)]
    public static SingleLanes256 MaxMagnitude(SingleLanes256 magnitude, SingleLanes256 value) =>
        new(Vector256.MaxNative(magnitude.lanes, Vector256.Abs(value.lanes)));

    [MethodImpl(AggressiveInlining)]
    public static int AtLeast(SingleLanes256 magnitude, double bound) =>
        (int)Vector256.GreaterThanOrEqual(magnitude.lanes, Vector256.Create((float)bound)).ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    private static Vector256<float> ShiftFar(Vector256<float> a, Vector256<float> b, int first)
    {
        var from = Vector256<int>.Indices + Vector256.Create(first);
        var isOfB = Vector256.GreaterThan(from, Vector256.Create(7)).AsSingle();
        return Avx.BlendVariable(Avx2.PermuteVar8x32(a, from), Avx2.PermuteVar8x32(b, from), isOfB);
    }
}
