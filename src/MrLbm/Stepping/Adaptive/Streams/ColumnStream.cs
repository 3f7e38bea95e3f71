using System.Numerics;
using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Mesh;
using MrLbm.Multiresolution;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Stepping.Adaptive.Streams;

/// <summary>
/// The coarse stream, of radius 2, of a family with diagonal velocities. It goes down columns of strips, so that what
/// has moved along x serves five strips.
/// </summary>
internal sealed unsafe class ColumnStream<T, TReal>(Family family, TileShape shape, nint rowSize) : FamilyStream
    where T : struct, ILanes<T, TReal> where TReal : unmanaged
{
    private const int MostColumns = 16;

    [MethodImpl(AggressiveOptimization)]
    [SkipLocalsInit]
    public override void Run(Window window, byte* target, ulong cells, byte* stencils)
    {
        TReal* tile = (TReal*)target, weights = (TReal*)stencils;
        // Populations that do not move along z share the columns along y.
        var alongY = FindColumns(window, tile, cells, axis: 1, stackalloc Column[MostColumns]);
        var alongZ = shape.Dimension == 3 ? FindColumns(window, tile, cells, 2, stackalloc Column[MostColumns]) : [];
        foreach (var group in family.Groups)
        {
            var (x, y, z) = group.Velocity;
            var columns = y == 0 && z != 0 ? alongZ : alongY;
            if (y == 0 && z == 0 && x == 0)
                Move<Zero, Zero>(window.Ahead, columns, group, weights);
            else if (y == 0 && z == 0)
                Move<One, Zero>(window.Ahead, columns, group, weights);
            else if ((y == 0 || z == 0) && x == 0)
                Move<Zero, One>(window.Ahead, columns, group, weights);
            else if (y == 0 || z == 0)
                Move<One, One>(window.Ahead, columns, group, weights);
            else if (x == 0)
                Move<Zero, Two>(window.Ahead, columns, group, weights);
            else
                Move<One, Two>(window.Ahead, columns, group, weights);
        }
    }

    /// <summary>A strip after its moves along x and, if it moves along both y and z, along z.</summary>
    [MethodImpl(AggressiveInlining)]
    private static T Moved<TAlong, TAcross>(TReal** strips, nint at, in Taps<T, TReal> alongX, TReal* weightsZ)
    {
        var own = AlongZ<TAcross>(strips, at, weightsZ);
        return typeof(TAlong) == typeof(Zero)
            ? own
            : alongX.Along(AlongZ<TAcross>(strips - 1, at, weightsZ), own, AlongZ<TAcross>(strips + 1, at, weightsZ));
    }

    [MethodImpl(AggressiveInlining)]
    private static T AlongZ<TAcross>(TReal** strips, nint at, TReal* weights) => typeof(TAcross) != typeof(Two)
        ? T.Load(strips[0] + at)
        : new Taps<T, TReal>(weights).Across(
            T.Load(strips[-2 * Window.StrideZ] + at), T.Load(strips[-Window.StrideZ] + at), T.Load(strips[0] + at),
            T.Load(strips[Window.StrideZ] + at), T.Load(strips[2 * Window.StrideZ] + at));

    /// <summary>Sorts the strips that hold any of some cells into columns along y or z.</summary>
    [MethodImpl(AggressiveOptimization)]
    private Span<Column> FindColumns(Window window, TReal* tile, ulong cells, int axis, Span<Column> columns)
    {
        var left = 0UL;
        foreach (var strip in new Strips<T, TReal>(cells))
            left |= 1UL << strip.Bit;

        var (count, stride, layer) = (0, shape.Stride[axis], shape.Stride[axis] * shape.Extent[axis]);
        while (left != 0)
        {
            var first = new Strip(BitOperations.TrailingZeroCount(left), 0);
            var length = 0;
            for (int bit = first.Bit, end = (bit | layer - 1) + 1; bit < end && (left >> bit & 1) != 0; bit += stride)
                (left, length) = (left ^ 1UL << bit, length + 1);
            columns[count++] = new(window.At<TReal>(first), tile + first.OffsetIn(rowSize), length);
        }

        return columns[..count];
    }

    /// <summary>Down a column, the last five strips stay in registers.</summary>
    /// <typeparam name="TAlong">One if the velocity has a component along x.</typeparam>
    /// <typeparam name="TAcross">The number of its other components.</typeparam>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Move<TAlong, TAcross>(
        Lookahead ahead, ReadOnlySpan<Column> columns, VelocityGroup group, TReal* weights)
        where TAlong : struct where TAcross : struct
    {
        var (x, y, z) = group.Velocity;
        var isAlongZ = y == 0 && z != 0;
        var alongX = new Taps<T, TReal>(weights + x * StreamStencils.Width);
        var down = new Taps<T, TReal>(weights + (isAlongZ ? z : y) * StreamStencils.Width);
        var weightsZ = weights + z * StreamStencils.Width;
        nint stride = isAlongZ ? Window.StrideZ : Window.StrideY;
        var step = isAlongZ ? TileShape.RowsInLayer * rowSize : rowSize;
        foreach (var at in group.Offsets)
        {
            foreach (var column in columns)
            {
                ahead.Fetch(column.Length);
                var strips = column.Strips;
                var target = column.Target + at;
                var end = target + column.Length * step;
                if (typeof(TAcross) == typeof(Zero))
                {
                    for (; target < end; target += step, strips += stride)
                        T.Store(Moved<TAlong, TAcross>(strips, at, alongX, weightsZ), target);
                    continue;
                }

                T farBefore = default, before = default, own = default, after = default;
                strips -= 2 * stride;
                for (var cell = target - 4 * step; cell < end; cell += step, strips += stride)
                {
                    var farAfter = Moved<TAlong, TAcross>(strips, at, alongX, weightsZ);
                    if (cell >= target)
                        T.Store(down.Across(farBefore, before, own, after, farAfter), cell);
                    (farBefore, before, own, after) = (before, own, after, farAfter);
                }
            }
        }
    }

    /// <summary>
    /// Strips that follow each other along y or z: the first one's entry in the window, and its result.
    /// </summary>
    private readonly struct Column(TReal** strips, TReal* target, nint length)
    {
        public TReal** Strips => strips;

        public TReal* Target => target;

        public nint Length => length;
    }
}
