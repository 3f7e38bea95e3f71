using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Stepping.Adaptive.Streams;

/// <summary>A stencil of radius 2 in registers.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct Taps<T, TReal>(TReal* weights)
    where T : struct, ILanes<T, TReal> where TReal : unmanaged
{
    private readonly T farBefore = T.Broadcast(weights - 2);
    private readonly T before = T.Broadcast(weights - 1);
    private readonly T own = T.Broadcast(weights);
    private readonly T after = T.Broadcast(weights + 1);
    private readonly T farAfter = T.Broadcast(weights + 2);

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
