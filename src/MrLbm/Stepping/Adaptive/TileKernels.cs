using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Stepping.Adaptive;

/// <summary>
/// A scheme's generated kernels, on one tile. Each writes the whole vectors that hold any of some cells.
/// </summary>
internal abstract unsafe class TileKernels
{
    public static TileKernels Create<T, TReal>(Model model)
        where T : struct, ILanes<T, TReal> where TReal : unmanaged, IFloatingPointIeee754<TReal> =>
        model.Info.Code.Accept(new Binder<T, TReal>(model));

    public abstract void Collide(byte* tile, ulong cells, Lookahead ahead);

    /// <summary>Streams, from the window, into a finest tile.</summary>
    public abstract void Stream(Window window, byte* target, ulong cells);

    /// <summary><see cref="Stream"/> and then <see cref="Collide"/>, in registers.</summary>
    public abstract void StreamAndCollide(Window window, byte* target, ulong cells);

    private sealed class Binder<T, TReal>(Model model) : IKernelsVisitor<TileKernels>
        where T : struct, ILanes<T, TReal> where TReal : unmanaged, IFloatingPointIeee754<TReal>
    {
        public TileKernels Visit<TKernels>() where TKernels : struct, IKernels =>
            new OnTiles<TKernels, T, TReal>(model);
    }

    private sealed class OnTiles<TKernels, T, TReal>(Model model) : TileKernels
        where TKernels : struct, IKernels
        where T : struct, ILanes<T, TReal>
        where TReal : unmanaged, IFloatingPointIeee754<TReal>
    {
        private readonly KernelConstants constants = model.Form.OfRows;
        private readonly nint rowSize = model.RowSize;

        [MethodImpl(AggressiveOptimization)]
        public override void Collide(byte* tile, ulong cells, Lookahead ahead)
        {
            if (T.VectorBits == 512)
                TKernels.Collide512(InPlace<Vector512<TReal>>(tile, cells, ahead), ref First<Vector512<TReal>>());
            else if (T.VectorBits == 256)
                TKernels.Collide256(InPlace<Vector256<TReal>>(tile, cells, ahead), ref First<Vector256<TReal>>());
            else
                TKernels.Collide128(InPlace<Vector128<TReal>>(tile, cells, ahead), ref First<Vector128<TReal>>());
        }

        [MethodImpl(AggressiveOptimization)]
        public override void Stream(Window window, byte* target, ulong cells)
        {
            foreach (var strip in new Strips<T, TReal>(cells))
            {
                window.Ahead.Fetch();
                TKernels.Stream(new Mover<T, TReal>(window.At<TReal>(strip), (TReal*)target + strip.OffsetIn(rowSize)));
            }
        }

        [MethodImpl(AggressiveOptimization)]
        public override void StreamAndCollide(Window window, byte* target, ulong cells)
        {
            if (T.VectorBits == 512)
                TKernels.Collide512(Streamed<Vector512<TReal>>(window, target, cells), ref First<Vector512<TReal>>());
            else if (T.VectorBits == 256)
                TKernels.Collide256(Streamed<Vector256<TReal>>(window, target, cells), ref First<Vector256<TReal>>());
            else
                TKernels.Collide128(Streamed<Vector128<TReal>>(window, target, cells), ref First<Vector128<TReal>>());
        }

        [MethodImpl(AggressiveInlining)]
        private ref TVector First<TVector>() => ref constants.First<TVector>();

        [MethodImpl(AggressiveInlining)]
        private TileCells<TVector, TReal> InPlace<TVector>(byte* tile, ulong cells, Lookahead ahead)
            where TVector : unmanaged => new((TReal*)tile, cells, rowSize, ahead);

        [MethodImpl(AggressiveInlining)]
        private StreamedCells<TVector, TReal> Streamed<TVector>(Window window, byte* target, ulong cells)
            where TVector : unmanaged => new(window, InPlace<TVector>(target, cells, window.Ahead));
    }
}
