using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Mesh;
using MrLbm.Multiresolution;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Stepping.Adaptive.Streams;

/// <summary>The stream of a family on the finest level: a plain shift.</summary>
internal sealed unsafe class ShiftStream<T, TReal>(Family family, nint rowSize) : FamilyStream
    where T : struct, ILanes<T, TReal> where TReal : unmanaged
{
    [MethodImpl(AggressiveOptimization)]
    public override void Run(Window window, byte* target, ulong cells, byte* stencils)
    {
        foreach (var (velocity, offsets) in family.Groups)
        {
            // The cells come from one strip, or straddle it and the next.
            var away = (-velocity.X & -T.Count) / T.Count - velocity.Y * Window.StrideY - velocity.Z * Window.StrideZ;
            var lane = -velocity.X & (T.Count - 1);
            foreach (var strip in new Strips<T, TReal>(cells))
            {
                var from = window.At<TReal>(strip) + away;
                var to = (TReal*)target + strip.OffsetIn(rowSize);
                if (lane == 0)
                {
                    foreach (var at in offsets)
                        T.Store(T.Load(from[0] + at), to + at);
                    continue;
                }

                foreach (var at in offsets)
                    T.Store(T.Shift(T.Load(from[0] + at), T.Load(from[1] + at), lane), to + at);
            }
        }
    }
}
