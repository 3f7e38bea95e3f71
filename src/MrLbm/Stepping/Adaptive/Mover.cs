using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;

namespace MrLbm.Stepping.Adaptive;

/// <summary>Streams into one strip of the finest level: a plain shift.</summary>
/// <param name="strips">The strip's entry in a <see cref="Window"/>.</param>
/// <param name="target">Takes the result.</param>
internal readonly unsafe struct Mover<T, TReal>(TReal** strips, TReal* target) : IMover
    where T : struct, ILanes<T, TReal> where TReal : unmanaged
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Move(int population, int x, int y, int z)
    {
        // The cells come from one strip, or straddle it and the next.
        var from = strips + ((-x & -T.Count) / T.Count - y * Window.StrideY - z * Window.StrideZ);
        var cells = T.Load(from[0] + population * Row.Length);
        if (x != 0 && (-x & (T.Count - 1)) is not 0 and var lane)
            cells = T.Shift(cells, T.Load(from[1] + population * Row.Length), lane);
        T.Store(cells, target + population * Row.Length);
    }
}
