using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Stepping;

namespace MrLbm.Declaration;

/// <summary>
/// A scheme's generated kernels, bound to its parameters and a vector width. A call is virtual and does a tile or a
/// line; all below it is specialised to the scheme.
/// </summary>
internal abstract unsafe class BoundKernels
{
    public static BoundKernels Create(IScheme scheme, double dx, int vectorBits) =>
        scheme.Describe().Code.Accept(new Binder(scheme, dx, vectorBits));

    public abstract int PopulationCount { get; }

    public abstract double?[] Rates();

    public abstract bool IsSingular();

    /// <summary>Collides the rows of a tile that hold any of some cells.</summary>
    public abstract void Collide(double* tile, ulong cells, Lookahead ahead);

    /// <summary>Collides a line that has each population in one piece, at its offset.</summary>
    public abstract void Collide(double* origin, nint* offsets, int rows);

    /// <summary>Streams, from the window, into the strips of a finest tile that hold any of some cells.</summary>
    public abstract void Stream(Window window, double* target, ulong cells);

    /// <inheritdoc cref="IKernels.Equilibrium"/>
    public abstract void Equilibrium(ReadOnlySpan<double> conserved, Span<double> populations);

    /// <inheritdoc cref="IKernels.Initialize"/>
    public abstract void Initialize(ReadOnlySpan<double> conserved, Span<double> populations);

    /// <inheritdoc cref="IKernels.Moments"/>
    public abstract void Moments(ReadOnlySpan<double> populations, Span<double> conserved);

    /// <inheritdoc cref="IKernels.Definitions"/>
    public abstract void Definitions(ReadOnlySpan<double> conserved, Span<double> fields);

    private sealed class Binder(IScheme scheme, double dx, int vectorBits) : IKernelsVisitor<BoundKernels>
    {
        public BoundKernels Visit<TKernels>() where TKernels : struct, IKernels => vectorBits switch
        {
            512 => new Bound<TKernels, Lanes512>(scheme, dx),
            256 => new Bound<TKernels, Lanes256>(scheme, dx),
            _ => new Bound<TKernels, Lanes128>(scheme, dx),
        };
    }

    private sealed class Bound<TKernels, T>(IScheme scheme, double dx) : BoundKernels
        where TKernels : struct, IKernels where T : struct, ILanes<T>
    {
        private readonly double[] constants = TKernels.Prepare(scheme.GetParameters(), dx);
        private readonly nint[] rowOffsets = [.. scheme.Describe().Populations.Select((_, h) => (nint)h * Row.Length)];

        public override int PopulationCount => rowOffsets.Length;

        private nint RowSize => rowOffsets.Length * Row.Length;

        public override double?[] Rates() => TKernels.Rates(scheme.GetParameters(), dx);

        public override bool IsSingular() => TKernels.IsSingular(scheme.GetParameters(), dx);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Collide(double* tile, ulong cells, Lookahead ahead)
        {
            for (int row; cells != 0; cells = TileShape.WithoutRow(cells, row))
            {
                row = TileShape.FirstRow(cells);
                ahead.FetchRow();
                Collide(tile + row * RowSize, ref rowOffsets[0], 1, RowSize);
            }
        }

        public override void Collide(double* origin, nint* offsets, int rows) =>
            Collide(origin, ref *offsets, rows, Row.Length);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Stream(Window window, double* target, ulong cells)
        {
            foreach (var strip in new Strips<T>(cells))
            {
                // A shift is quick, so memory keeps up with only one row in two.
                if (strip.Bit % (2 * Row.Length) == 0)
                    window.Ahead.FetchRow();
                TKernels.Stream(new Mover<T>(window[strip], target + strip.OffsetIn(RowSize)));
            }
        }

        public override void Equilibrium(ReadOnlySpan<double> conserved, Span<double> populations) =>
            TKernels.Equilibrium(constants, conserved, populations);

        public override void Initialize(ReadOnlySpan<double> conserved, Span<double> populations) =>
            TKernels.Initialize(constants, conserved, populations);

        public override void Moments(ReadOnlySpan<double> populations, Span<double> conserved) =>
            TKernels.Moments(constants, populations, conserved);

        public override void Definitions(ReadOnlySpan<double> conserved, Span<double> fields) =>
            TKernels.Definitions(constants, conserved, fields);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Collide(double* cells, ref nint offsets, nint rows, nint stride)
        {
            ref var first = ref MemoryMarshal.GetArrayDataReference(constants);
            if (typeof(T) == typeof(Lanes512))
                TKernels.Collide512(ref *cells, ref offsets, rows, stride, ref first);
            else if (typeof(T) == typeof(Lanes256))
                TKernels.Collide256(ref *cells, ref offsets, rows, stride, ref first);
            else
                TKernels.Collide128(ref *cells, ref offsets, rows, stride, ref first);
        }
    }
}
