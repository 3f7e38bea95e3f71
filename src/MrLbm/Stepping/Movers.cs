using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Multiresolution;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Stepping;

/// <summary>Streams into one row of the finest level: a plain shift.</summary>
/// <param name="rows">The row's entry in a <see cref="Window"/>.</param>
/// <param name="target">Takes the result.</param>
internal readonly unsafe struct ShiftMover<T>(double** rows, double* target) : IMover where T : struct, ILanes<T>
{
    [MethodImpl(AggressiveInlining)]
    public void Move(int population, int x, int y, int z)
    {
        var from = rows - (y * Window.StrideY + z * Window.StrideZ);
        var row = T.Load(from[0] + population * Row.Length);
        if (x > 0)
            row = T.Shift(T.Load(from[-1] + population * Row.Length), row, Row.Length - x);
        if (x < 0)
            row = T.Shift(row, T.Load(from[1] + population * Row.Length), -x);
        T.Store(row, target + population * Row.Length);
    }
}

/// <summary>Streams into one row of a coarser level, with one of the <see cref="StreamStencils"/> along each axis.</summary>
/// <typeparam name="T">The vectors.</typeparam>
/// <typeparam name="TWide">One if the radius exceeds 2, which it seldom does, so that Zero needs no loops.</typeparam>
internal readonly unsafe struct StencilMover<T, TWide>(double** rows, double* target, double* stencils, int radius) : IMover
    where T : struct, ILanes<T> where TWide : struct, IConstant
{
    [MethodImpl(AggressiveInlining)]
    public void Move(int population, int x, int y, int z)
    {
        nint at = population * Row.Length;
        if (TWide.Value == 0 && x != 0 && y == 0 && z == 0)
            T.Store(AlongX(T.Load(rows[-1] + at), T.Load(rows[0] + at), T.Load(rows[1] + at), stencils, x, 2), target + at);
        else if (TWide.Value == 0 && x == 0 && y != 0 && z == 0)
            T.Store(Across(rows, Window.StrideY, at, stencils, y, 2), target + at);
        else if (TWide.Value == 0 && x == 0 && y == 0 && z != 0)
            T.Store(Across(rows, Window.StrideZ, at, stencils, z, 2), target + at);
        else if (x == 0 && y == 0 && z == 0)
            T.Store(T.Load(rows[0] + at), target + at);
        else
            MoveAnyWay(rows, target, stencils, radius, at, new(x, y, z));
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    private static void MoveAnyWay(double** rows, double* target, double* stencils, int radius, nint at, Index3 velocity)
    {
        var (x, y, z) = (velocity.X, velocity.Y, velocity.Z);
        var row = AlongYZ(rows, at, stencils, y, z, radius);
        if (x != 0)
        {
            var before = AlongYZ(rows - 1, at, stencils, y, z, radius);
            row = AlongX(before, row, AlongYZ(rows + 1, at, stencils, y, z, radius), stencils, x, radius);
        }

        T.Store(row, target + at);
    }

    [MethodImpl(AggressiveInlining)]
    private static T AlongYZ(double** rows, nint at, double* stencils, int y, int z, int radius)
    {
        if (y == 0)
            return z == 0 ? T.Load(rows[0] + at) : Across(rows, Window.StrideZ, at, stencils, z, radius);

        var (sum, layers) = (default(T), z == 0 ? 0 : radius);
        for (var layer = -layers; layer <= layers; layer++)
        {
            var line = Across(rows + layer * Window.StrideZ, Window.StrideY, at, stencils, y, radius);
            sum = T.MultiplyAdd(T.All(stencils[z * StreamStencils.Width + layer]), line, sum);
        }

        return sum;
    }

    /// <summary>The stencil of a shift, over the rows that lie a stride apart.</summary>
    [MethodImpl(AggressiveInlining)]
    private static T Across(double** rows, int stride, nint at, double* stencils, int shift, int radius)
    {
        var weights = stencils + shift * StreamStencils.Width;
        var sum = T.All(weights[2]) * T.Load(rows[2 * stride] + at);
        sum = T.MultiplyAdd(T.All(weights[-2]), T.Load(rows[-2 * stride] + at), sum);
        sum = T.MultiplyAdd(T.All(weights[1]), T.Load(rows[stride] + at), sum);
        sum = T.MultiplyAdd(T.All(weights[-1]), T.Load(rows[-stride] + at), sum);
        for (var k = 3; TWide.Value != 0 && k <= radius; k++)
        {
            sum = T.MultiplyAdd(T.All(weights[k]), T.Load(rows[k * stride] + at), sum);
            sum = T.MultiplyAdd(T.All(weights[-k]), T.Load(rows[-k * stride] + at), sum);
        }

        return T.MultiplyAdd(T.All(weights[0]), T.Load(rows[0] + at), sum);
    }

    [MethodImpl(AggressiveInlining)]
    private static T AlongX(T before, T row, T after, double* stencils, int shift, int radius)
    {
        var weights = stencils + shift * StreamStencils.Width;
        var sum = T.All(weights[2]) * T.Shift(row, after, 2);
        sum = T.MultiplyAdd(T.All(weights[-2]), T.Shift(before, row, Row.Length - 2), sum);
        sum = T.MultiplyAdd(T.All(weights[1]), T.Shift(row, after, 1), sum);
        sum = T.MultiplyAdd(T.All(weights[-1]), T.Shift(before, row, Row.Length - 1), sum);
        for (var k = 3; TWide.Value != 0 && k <= radius; k++)
        {
            sum = T.MultiplyAdd(T.All(weights[k]), T.Shift(row, after, k), sum);
            sum = T.MultiplyAdd(T.All(weights[-k]), T.Shift(before, row, Row.Length - k), sum);
        }

        return T.MultiplyAdd(T.All(weights[0]), row, sum);
    }
}
