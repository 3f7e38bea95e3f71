using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Multiresolution;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Stepping.Adaptive.Streams;

/// <summary>The coarse stream for any radius and any velocity, through a line in memory.</summary>
internal sealed unsafe class WideStream<T, TReal>(Family family, nint rowSize, int radius) : FamilyStream
    where T : struct, ILanes<T, TReal> where TReal : unmanaged
{
    public override void Run(Window window, byte* target, ulong cells, byte* stencils)
    {
        TReal* tile = (TReal*)target, weights = (TReal*)stencils;
        foreach (var group in family.Groups)
            Move(window, tile, cells, group, weights);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Move(Window window, TReal* tile, ulong cells, VelocityGroup group, TReal* weights)
    {
        var (x, y, z) = group.Velocity;
        var (radiusX, radiusY, radiusZ) = (x == 0 ? 0 : radius, y == 0 ? 0 : radius, z == 0 ? 0 : radius);
        var beyond = (radiusX + T.Count - 1) / T.Count;
        var line = stackalloc TReal[3 * Row.Length];
        line += Row.Length;
        foreach (var strip in new Strips<T, TReal>(cells))
        {
            foreach (var at in group.Offsets)
            {
                for (var column = -beyond; column <= beyond; column++)
                {
                    var moved = default(T);
                    for (var k = -radiusZ; k <= radiusZ; k++)
                    {
                        var strips = window.At<TReal>(strip) + (column + k * Window.StrideZ);
                        var layer = default(T);
                        for (var j = -radiusY; j <= radiusY; j++)
                            layer = T.MultiplyAdd(Weight(y, j), T.Load(strips[j * Window.StrideY] + at), layer);
                        moved = T.MultiplyAdd(Weight(z, k), layer, moved);
                    }

                    T.Store(moved, line + column * T.Count);
                }

                var sum = default(T);
                for (var i = -radiusX; i <= radiusX; i++)
                    sum = T.MultiplyAdd(Weight(x, i), T.Load(line + i), sum);
                T.Store(sum, tile + strip.OffsetIn(rowSize) + at);
            }
        }

        [MethodImpl(AggressiveInlining)]
        T Weight(int shift, int offset) => T.Broadcast(weights + shift * StreamStencils.Width + offset);
    }
}
