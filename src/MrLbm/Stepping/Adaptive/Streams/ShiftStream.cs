using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Mesh;
using MrLbm.Multiresolution;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Stepping.Adaptive.Streams;

/// <summary>The stream of a family on the finest level: a plain shift.</summary>
internal sealed unsafe class ShiftStream<T>(Family family, nint rowSize) : FamilyStream where T : struct, ILanes<T>
{
    [MethodImpl(AggressiveOptimization)]
    public override void Run(Window window, double* tile, ulong cells, double* weights)
    {
        foreach (var (velocity, offsets) in family.Groups)
        {
            // The cells come from one strip, or straddle it and the next.
            var away = (-velocity.X & -T.Count) / T.Count - velocity.Y * Window.StrideY - velocity.Z * Window.StrideZ;
            var lane = -velocity.X & (T.Count - 1);
            foreach (var strip in new Strips<T>(cells))
            {
                var from = window[strip] + away;
                var target = tile + strip.OffsetIn(rowSize);
                if (lane == 0)
                {
                    foreach (var at in offsets)
                        T.Store(T.Load(from[0] + at), target + at);
                    continue;
                }

                foreach (var at in offsets)
                    T.Store(T.Shift(T.Load(from[0] + at), T.Load(from[1] + at), lane), target + at);
            }
        }
    }
}
