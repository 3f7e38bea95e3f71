using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Mesh;
using MrLbm.Multiresolution;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Stepping.Adaptive.Streams;

/// <summary>The coarse stream, of radius 2, of a family that moves along one axis.</summary>
internal sealed unsafe class AxialStream<T, TReal>(Family family, nint rowSize) : FamilyStream
    where T : struct, ILanes<T, TReal> where TReal : unmanaged
{
    [MethodImpl(AggressiveOptimization)]
    public override void Run(Window window, byte* target, ulong cells, byte* stencils)
    {
        TReal* tile = (TReal*)target, weights = (TReal*)stencils;
        foreach (var ((x, y, z), offsets) in family.Groups)
        {
            var own = weights + (x + y + z) * StreamStencils.Width;
            if (family.Axes == 0b001)
                MoveAlongX(window, tile, cells, offsets, own);
            else
                MoveAcross(window, tile, cells, offsets, own, y != 0 ? Window.StrideY : Window.StrideZ);
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void MoveAlongX(Window window, TReal* tile, ulong cells, nint[] offsets, TReal* weights)
    {
        var taps = new Taps<T, TReal>(weights);
        foreach (var strip in new Strips<T, TReal>(cells))
        {
            window.Ahead.Fetch(offsets.Length);
            var strips = window.At<TReal>(strip);
            TReal* left = strips[-1], own = strips[0], right = strips[1], target = tile + strip.OffsetIn(rowSize);
            foreach (var at in offsets)
                T.Store(taps.Along(T.Load(left + at), T.Load(own + at), T.Load(right + at)), target + at);
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void MoveAcross(Window window, TReal* tile, ulong cells, nint[] offsets, TReal* weights, nint stride)
    {
        var taps = new Taps<T, TReal>(weights);
        foreach (var strip in new Strips<T, TReal>(cells))
        {
            window.Ahead.Fetch(offsets.Length);
            var strips = window.At<TReal>(strip);
            TReal* farBefore = strips[-2 * stride], before = strips[-stride], own = strips[0];
            TReal* after = strips[stride], farAfter = strips[2 * stride], target = tile + strip.OffsetIn(rowSize);
            foreach (var at in offsets)
            {
                var moved = taps.Across(
                    T.Load(farBefore + at), T.Load(before + at), T.Load(own + at), T.Load(after + at),
                    T.Load(farAfter + at));
                T.Store(moved, target + at);
            }
        }
    }
}
