using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Hardware;

/// <summary>Half a row in one AVX2 register.</summary>
internal readonly unsafe struct Lanes256(Vector256<double> lanes) : ILanes<Lanes256, double>
{
    private readonly Vector256<double> lanes = lanes;

    public static int Count => 4;

    public static int VectorBits => 256;

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator +(Lanes256 a, Lanes256 b) => new(a.lanes + b.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator -(Lanes256 a, Lanes256 b) => new(a.lanes - b.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a.lanes * b.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 All(double value) => new(Vector256.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Broadcast(double* source) => All(*source);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Load(double* source) => new(Vector256.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static void Store(Lanes256 value, double* target) => value.lanes.Store(target);

    [MethodImpl(AggressiveInlining)]
    public static void StoreLower(Lanes256 value, double* target) => value.lanes.GetLower().Store(target);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 MultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) =>
        new(Vector256.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Shift(Lanes256 a, Lanes256 b, int first) => new(Shift(a.lanes, b.lanes, first));

    [MethodImpl(AggressiveInlining)]
    public static Vector256<double> Shift(Vector256<double> a, Vector256<double> b, int first) =>
        first == 1 ? Avx.Shuffle(a, Avx.Permute2x128(a, b, 0x21), 0b0101)
        : first == 2 ? Avx.Permute2x128(a, b, 0x21)
        : first == 3 ? Avx.Shuffle(Avx.Permute2x128(a, b, 0x21), b, 0b0101)
        : first == 0 ? a : b;

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 InterleaveLow(Lanes256 a, Lanes256 b) =>
        new(Avx.Permute2x128(Avx.UnpackLow(a.lanes, b.lanes), Avx.UnpackHigh(a.lanes, b.lanes), 0x20));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 InterleaveHigh(Lanes256 a, Lanes256 b) =>
        new(Avx.Permute2x128(Avx.UnpackLow(a.lanes, b.lanes), Avx.UnpackHigh(a.lanes, b.lanes), 0x31));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 PairSums(Lanes256 a, Lanes256 b) =>
        new(Avx2.Permute4x64(Avx.UnpackLow(a.lanes, b.lanes) + Avx.UnpackHigh(a.lanes, b.lanes), 0b11_01_10_00));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Mask(int bits)
    {
        var lane = Vector256.Create(1, 2, 4, 8L);
        return new(Vector256.Equals(Vector256.Create((long)bits) & lane, lane).AsDouble());
    }

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Select(Lanes256 mask, Lanes256 whereSet, Lanes256 whereClear) =>
        new(Avx.BlendVariable(whereClear.lanes, whereSet.lanes, mask.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 MaxMagnitude(Lanes256 magnitude, Lanes256 value) =>
        new(Avx.Max(magnitude.lanes, Vector256.Abs(value.lanes)));

    [MethodImpl(AggressiveInlining)]
    public static int AtLeast(Lanes256 magnitude, double bound) =>
        (int)Vector256.GreaterThanOrEqual(magnitude.lanes, Vector256.Create(bound)).ExtractMostSignificantBits();
}
