using System.Numerics;
using System.Runtime.CompilerServices;
using MrLbm.Declaration;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Multiresolution;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Stepping.Adaptive;

/// <summary>The stream above the finest level: one of the <see cref="StreamStencils"/> along each axis.</summary>
internal abstract unsafe class CoarseStream
{
    public static CoarseStream Create(VelocitySet velocities, TileShape shape, StreamStencils stencils, int bits) => bits switch
    {
        512 => new OnVectors<Lanes512>(velocities, shape, stencils),
        256 => new OnVectors<Lanes256>(velocities, shape, stencils),
        _ => new OnVectors<Lanes128>(velocities, shape, stencils),
    };

    /// <summary>Streams, from the window, into the strips of a tile that hold any of some cells.</summary>
    public abstract void Run(Window window, double* target, ulong cells, int gap);

    /// <summary>The populations that share a velocity, by their offsets in a row.</summary>
    private sealed record Group(Index3 Velocity, nint[] Offsets);

    /// <summary>Strips that follow each other along y or z: the first one's entry in the window, and its result.</summary>
    private readonly struct Column(double** strips, double* target, nint length)
    {
        public double** Strips => strips;

        public double* Target => target;

        public nint Length => length;
    }

    private sealed class OnVectors<T>(VelocitySet velocities, TileShape shape, StreamStencils stencils) : CoarseStream
        where T : struct, ILanes<T>
    {
        private const int MostColumns = 16;

        private readonly nint rowSize = velocities.Count * Row.Length;
        private readonly int radius = stencils.RadiusAt(1);
        private readonly Group[] groups =
        [
            .. Enumerable.Range(0, velocities.Count)
                .GroupBy(h => velocities[h], h => (nint)h * Row.Length, (velocity, at) => new Group(velocity, [.. at])),
        ];

        [MethodImpl(AggressiveOptimization)]
        [SkipLocalsInit]
        public override void Run(Window window, double* target, ulong cells, int gap)
        {
            var weights = stencils.At(gap);
            if (radius > 2)
            {
                foreach (var group in groups)
                    MoveWide(window, target, cells, group, weights);
                return;
            }

            // Populations that do not move along z share the columns along y.
            var alongY = FindColumns(window, target, cells, axis: 1, stackalloc Column[MostColumns]);
            var alongZ = shape.Dimension == 3 ? FindColumns(window, target, cells, 2, stackalloc Column[MostColumns]) : [];
            foreach (var group in groups)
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
        private static T Moved<TAlong, TAcross>(double** strips, nint at, in Taps alongX, double* weightsZ)
        {
            var own = AlongZ<TAcross>(strips, at, weightsZ);
            return typeof(TAlong) == typeof(Zero)
                ? own
                : alongX.Along(AlongZ<TAcross>(strips - 1, at, weightsZ), own, AlongZ<TAcross>(strips + 1, at, weightsZ));
        }

        [MethodImpl(AggressiveInlining)]
        private static T AlongZ<TAcross>(double** strips, nint at, double* weights) => typeof(TAcross) != typeof(Two)
            ? T.Load(strips[0] + at)
            : new Taps(weights).Across(
                T.Load(strips[-2 * Window.StrideZ] + at), T.Load(strips[-Window.StrideZ] + at), T.Load(strips[0] + at),
                T.Load(strips[Window.StrideZ] + at), T.Load(strips[2 * Window.StrideZ] + at));

        /// <summary>Sorts the strips that hold any of some cells into columns along y or z.</summary>
        [MethodImpl(AggressiveOptimization)]
        private Span<Column> FindColumns(Window window, double* tile, ulong cells, int axis, Span<Column> columns)
        {
            var left = 0UL;
            foreach (var strip in new Strips<T>(cells))
                left |= 1UL << strip.Bit;

            var (count, stride, layer) = (0, shape.Stride[axis], shape.Stride[axis] * shape.Extent[axis]);
            while (left != 0)
            {
                var first = new Strip(BitOperations.TrailingZeroCount(left), 0);
                var length = 0;
                for (int bit = first.Bit, end = (bit | layer - 1) + 1; bit < end && (left >> bit & 1) != 0; bit += stride)
                    (left, length) = (left ^ 1UL << bit, length + 1);
                columns[count++] = new(window[first], tile + first.OffsetIn(rowSize), length);
            }

            return columns[..count];
        }

        /// <summary>The usual radius of 2. Down a column, the last five strips stay in registers.</summary>
        /// <typeparam name="TAlong">One if the velocity has a component along x.</typeparam>
        /// <typeparam name="TAcross">The number of its other components.</typeparam>
        [MethodImpl(AggressiveOptimization | NoInlining)]
        private void Move<TAlong, TAcross>(Lookahead ahead, ReadOnlySpan<Column> columns, Group group, double* weights)
            where TAlong : struct where TAcross : struct
        {
            var (x, y, z) = group.Velocity;
            var isAlongZ = y == 0 && z != 0;
            var alongX = new Taps(weights + x * StreamStencils.Width);
            var down = new Taps(weights + (isAlongZ ? z : y) * StreamStencils.Width);
            var weightsZ = weights + z * StreamStencils.Width;
            nint stride = isAlongZ ? Window.StrideZ : Window.StrideY;
            var step = isAlongZ ? TileShape.RowsInLayer * rowSize : rowSize;
            foreach (var at in group.Offsets)
            {
                foreach (var column in columns)
                {
                    ahead.Fetch();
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

        /// <summary>Any radius and any velocity, through a line in memory.</summary>
        [MethodImpl(AggressiveOptimization | NoInlining)]
        private void MoveWide(Window window, double* tile, ulong cells, Group group, double* weights)
        {
            var (x, y, z) = group.Velocity;
            var (radiusX, radiusY, radiusZ) = (x == 0 ? 0 : radius, y == 0 ? 0 : radius, z == 0 ? 0 : radius);
            var beyond = (radiusX + T.Count - 1) / T.Count;
            var line = stackalloc double[3 * Row.Length];
            line += Row.Length;
            foreach (var strip in new Strips<T>(cells))
            {
                foreach (var at in group.Offsets)
                {
                    for (var column = -beyond; column <= beyond; column++)
                    {
                        var moved = default(T);
                        for (var k = -radiusZ; k <= radiusZ; k++)
                        {
                            var strips = window[strip] + (column + k * Window.StrideZ);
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
            T Weight(int shift, int offset) => T.All(weights[shift * StreamStencils.Width + offset]);
        }

        /// <summary>A stencil of radius 2 in registers.</summary>
        [method: MethodImpl(AggressiveInlining)]
        private readonly struct Taps(double* weights)
        {
            private readonly T farBefore = T.All(weights[-2]);
            private readonly T before = T.All(weights[-1]);
            private readonly T own = T.All(weights[0]);
            private readonly T after = T.All(weights[1]);
            private readonly T farAfter = T.All(weights[2]);

            [MethodImpl(AggressiveInlining)]
            public T Across(T farBefore, T before, T own, T after, T farAfter)
            {
                var sum = T.MultiplyAdd(this.before, before, this.farBefore * farBefore);
                sum = T.MultiplyAdd(this.own, own, sum);
                sum = T.MultiplyAdd(this.after, after, sum);
                return T.MultiplyAdd(this.farAfter, farAfter, sum);
            }

            [MethodImpl(AggressiveInlining)]
            public T Along(T left, T cells, T right)
            {
                var sum = farAfter * T.Shift(cells, right, 2);
                sum = T.MultiplyAdd(farBefore, T.Shift(left, cells, T.Count - 2), sum);
                sum = T.MultiplyAdd(after, T.Shift(cells, right, 1), sum);
                sum = T.MultiplyAdd(before, T.Shift(left, cells, T.Count - 1), sum);
                return T.MultiplyAdd(own, cells, sum);
            }
        }
    }
}
