using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Stepping.Adaptive;

/// <summary>Vectors of a finest tile, loaded from where they stream from. So their collision streams too.</summary>
/// <param name="window">Is open on the state before the stream.</param>
/// <param name="target">The vectors that take the result.</param>
internal unsafe struct StreamedCells<TVector, TReal>(Window window, TileCells<TVector, TReal> target) : ICells<TVector>
    where TVector : unmanaged where TReal : unmanaged
{
    private readonly TReal*** entries = (TReal***)window.Entries;
    private TileCells<TVector, TReal> target = target;
    private TReal** strips;

    [MethodImpl(AggressiveInlining)]
    public bool MoveNext()
    {
        if (!target.MoveNext())
            return false;
        strips = entries[target.Bit];
        return true;
    }

    /// <remarks>One large kernel inlines this for every population, so it keeps to single expressions.</remarks>
    [MethodImpl(AggressiveInlining)]
    public readonly TVector Load(int population, int x, int y, int z) =>
        typeof(TVector) == typeof(Vector128<double>)
            ? Unsafe.BitCast<Vector128<double>, TVector>(
                Vector128.Create(HalfStripCell(population, -x, y, z), HalfStripCell(population, 1 - x, y, z)))
            : x * sizeof(TReal) % sizeof(TVector) == 0
                ? *(TVector*)(strips[-x * sizeof(TReal) / sizeof(TVector) - y * Window.StrideY - z * Window.StrideZ]
                    + population * Row.Length)
                : sizeof(TVector) == 4 * sizeof(TReal)
                    ? Straddle(population, (-x >> 2) - y * Window.StrideY - z * Window.StrideZ, -x & 3)
                    : Straddle(population, (-x >> 3) - y * Window.StrideY - z * Window.StrideZ, -x & 7);

    [MethodImpl(AggressiveInlining)]
    public readonly void Store(int population, TVector value) => target.Store(population, value);

    /// <summary>The cells from a lane of one strip on, into the next strip.</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly TVector Straddle(int population, int strip, int lane) =>
        typeof(TVector) == typeof(Vector256<double>) ? Unsafe.BitCast<Vector256<double>, TVector>(Lanes256.Shift(
            Vector256.Load((double*)strips[strip] + population * Row.Length),
            Vector256.Load((double*)strips[strip + 1] + population * Row.Length),
            lane))
        : typeof(TVector) == typeof(Vector512<double>) ? Unsafe.BitCast<Vector512<double>, TVector>(Lanes512.Shift(
            Vector512.Load((double*)strips[strip] + population * Row.Length),
            Vector512.Load((double*)strips[strip + 1] + population * Row.Length),
            lane))
        : typeof(TVector) == typeof(Vector256<float>) ? Unsafe.BitCast<Vector256<float>, TVector>(SingleLanes256.Shift(
            Vector256.Load((float*)strips[strip] + population * Row.Length),
            Vector256.Load((float*)strips[strip + 1] + population * Row.Length),
            lane))
        : Unsafe.BitCast<Vector128<float>, TVector>(SingleLanes128.Shift(
            Vector128.Load((float*)strips[strip] + population * Row.Length),
            Vector128.Load((float*)strips[strip + 1] + population * Row.Length),
            lane));

    /// <summary>A 128-bit vector of doubles is half a strip of four cells.</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly double HalfStripCell(int population, int along, int y, int z) =>
        ((double**)strips)[((target.Bit & 2) + along >> 2) - y * Window.StrideY - z * Window.StrideZ]
            [population * Row.Length + (target.Bit + along & 3)];
}
