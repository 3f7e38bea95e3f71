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
    public static CoarseStream Create(VelocitySet velocities, StreamStencils stencils, int bits) => bits switch
    {
        512 => new OnVectors<Lanes512>(velocities, stencils),
        256 => new OnVectors<Lanes256>(velocities, stencils),
        _ => new OnVectors<Lanes128>(velocities, stencils),
    };

    /// <summary>Streams, from the window, into the strips of a tile that hold any of some cells.</summary>
    public abstract void Run(Window window, double* target, ulong cells, int gap);

    /// <summary>The populations that share a velocity, by their offsets in a row.</summary>
    private sealed record Group(Index3 Velocity, nint[] Offsets);

    private sealed class OnVectors<T>(VelocitySet velocities, StreamStencils stencils) : CoarseStream
        where T : struct, ILanes<T>
    {
        private readonly nint rowSize = velocities.Count * Row.Length;
        private readonly int radius = stencils.RadiusAt(1);
        private readonly Group[] groups =
        [
            .. Enumerable.Range(0, velocities.Count)
                .GroupBy(h => velocities[h], h => (nint)h * Row.Length, (velocity, at) => new Group(velocity, [.. at])),
        ];

        [MethodImpl(AggressiveOptimization)]
        public override void Run(Window window, double* target, ulong cells, int gap)
        {
            var weights = stencils.At(gap);
            foreach (var group in groups)
            {
                var (x, y, z) = group.Velocity;
                window.Ahead.Fetch();
                var across = (y != 0 ? 1 : 0) + (z != 0 ? 1 : 0);
                if (radius > 2)
                    MoveWide(window, target, cells, group, weights);
                else if (across == 0 && x == 0)
                    Move<Zero, Zero>(window, target, cells, group, weights);
                else if (across == 0)
                    Move<One, Zero>(window, target, cells, group, weights);
                else if (across == 1 && x == 0)
                    Move<Zero, One>(window, target, cells, group, weights);
                else if (across == 1)
                    Move<One, One>(window, target, cells, group, weights);
                else if (x == 0)
                    Move<Zero, Two>(window, target, cells, group, weights);
                else
                    Move<One, Two>(window, target, cells, group, weights);
            }
        }

        /// <summary>A strip moved across x: along none of y and z, along one, or along both.</summary>
        [MethodImpl(AggressiveInlining)]
        private static T Across<TAcross>(double** strips, nint at, in Taps first, nint stride, double* weightsZ)
        {
            if (typeof(TAcross) == typeof(Zero))
                return T.Load(strips[0] + at);
            if (typeof(TAcross) == typeof(One))
                return first.Across(strips, stride, at);

            var sum = default(T);
            for (nint layer = -2; layer <= 2; layer++)
            {
                var line = first.Across(strips + layer * Window.StrideZ, Window.StrideY, at);
                sum = T.MultiplyAdd(T.All(weightsZ[layer]), line, sum);
            }

            return sum;
        }

        /// <summary>The usual radius of 2.</summary>
        /// <typeparam name="TAlong">One if the velocity has a component along x.</typeparam>
        /// <typeparam name="TAcross">The number of its other components.</typeparam>
        [MethodImpl(AggressiveOptimization | NoInlining)]
        private void Move<TAlong, TAcross>(Window window, double* tile, ulong cells, Group group, double* weights)
            where TAlong : struct where TAcross : struct
        {
            var (x, y, z) = group.Velocity;
            var along = new Taps(weights + x * StreamStencils.Width);
            var across = new Taps(weights + (y != 0 ? y : z) * StreamStencils.Width);
            nint stride = y != 0 ? Window.StrideY : Window.StrideZ;
            var weightsZ = weights + z * StreamStencils.Width;
            foreach (var strip in new Strips<T>(cells))
            {
                var strips = window[strip];
                var target = tile + strip.OffsetIn(rowSize);
                foreach (var at in group.Offsets)
                {
                    var own = Across<TAcross>(strips, at, across, stride, weightsZ);
                    if (typeof(TAlong) == typeof(One))
                    {
                        var before = Across<TAcross>(strips - 1, at, across, stride, weightsZ);
                        own = along.Along(before, own, Across<TAcross>(strips + 1, at, across, stride, weightsZ));
                    }

                    T.Store(own, target + at);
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
            public T Across(double** strips, nint stride, nint at)
            {
                var sum = farAfter * T.Load(strips[2 * stride] + at);
                sum = T.MultiplyAdd(farBefore, T.Load(strips[-2 * stride] + at), sum);
                sum = T.MultiplyAdd(after, T.Load(strips[stride] + at), sum);
                sum = T.MultiplyAdd(before, T.Load(strips[-stride] + at), sum);
                return T.MultiplyAdd(own, T.Load(strips[0] + at), sum);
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
