using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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
    public static TileKernels Create(Model model) => model.Info.Code.Accept(new Binder(model));

    public abstract void Collide(double* tile, ulong cells, Lookahead ahead);

    /// <summary>Streams, from the window, into a finest tile.</summary>
    public abstract void Stream(Window window, double* target, ulong cells);

    /// <summary><see cref="Stream"/> and then <see cref="Collide"/>, in registers.</summary>
    public abstract void StreamAndCollide(Window window, double* target, ulong cells);

    private sealed class Binder(Model model) : IKernelsVisitor<TileKernels>
    {
        public TileKernels Visit<TKernels>() where TKernels : struct, IKernels => model.Setup.VectorBits switch
        {
            512 => new OnTiles<TKernels, Lanes512>(model),
            256 => new OnTiles<TKernels, Lanes256>(model),
            _ => new OnTiles<TKernels, Lanes128>(model),
        };
    }

    private sealed class OnTiles<TKernels, T>(Model model) : TileKernels
        where TKernels : struct, IKernels where T : struct, ILanes<T>
    {
        private readonly double[] constants = model.Kernels.Constants;
        private readonly nint rowSize = model.RowSize;

        private ref double Constants => ref MemoryMarshal.GetArrayDataReference(constants);

        [MethodImpl(AggressiveOptimization)]
        public override void Collide(double* tile, ulong cells, Lookahead ahead)
        {
            if (typeof(T) == typeof(Lanes512))
                TKernels.Collide512(new TileCells<Vector512<double>>(tile, cells, rowSize, ahead), ref Constants);
            else if (typeof(T) == typeof(Lanes256))
                TKernels.Collide256(new TileCells<Vector256<double>>(tile, cells, rowSize, ahead), ref Constants);
            else
                TKernels.Collide128(new TileCells<Vector128<double>>(tile, cells, rowSize, ahead), ref Constants);
        }

        [MethodImpl(AggressiveOptimization)]
        public override void Stream(Window window, double* target, ulong cells)
        {
            foreach (var strip in new Strips<T>(cells))
            {
                window.Ahead.Fetch();
                TKernels.Stream(new Mover<T>(window[strip], target + strip.OffsetIn(rowSize)));
            }
        }

        [MethodImpl(AggressiveOptimization)]
        public override void StreamAndCollide(Window window, double* target, ulong cells)
        {
            if (typeof(T) == typeof(Lanes512))
                TKernels.Collide512(Streamed<Vector512<double>>(window, target, cells), ref Constants);
            else if (typeof(T) == typeof(Lanes256))
                TKernels.Collide256(Streamed<Vector256<double>>(window, target, cells), ref Constants);
            else
                TKernels.Collide128(Streamed<Vector128<double>>(window, target, cells), ref Constants);
        }

        [MethodImpl(AggressiveInlining)]
        private StreamedCells<TVector> Streamed<TVector>(Window window, double* target, ulong cells)
            where TVector : unmanaged => new(window, new(target, cells, rowSize, window.Ahead));
    }
}
