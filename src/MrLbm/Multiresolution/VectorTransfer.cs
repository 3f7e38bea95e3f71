using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Multiresolution;

/// <summary>Projection, prediction and details, a strip of parents at a time.</summary>
/// <remarks>
/// The children of a strip's left half fill 2^(d-1) strips of one child tile, and those of its right half as many,
/// perhaps of another. Strips without a parent to work on are never touched.
/// </remarks>
internal sealed unsafe class VectorTransfer<T, TDimension, TStencil>(Tiling tiling) : Transfer
    where T : struct, ILanes<T> where TDimension : struct, IConstant where TStencil : struct, IConstant
{
    private readonly nint rowSize = tiling.RowSize;

    /// <summary>For each cell: the child tile, and the place in it, of its first child.</summary>
    private readonly (int Child, int Offset)[] firstChildren =
    [
        .. Enumerable.Range(0, TileShape.Cells).Select(tiling.Shape.CellAt)
            .Select(parent => (tiling.Shape.ChildOf(parent), tiling.OffsetOf(parent << 1, 0))),
    ];

    private static int AllLanes => (1 << T.Count) - 1;

    [MethodImpl(AggressiveOptimization)]
    public override void Project(double* tile, ulong parents, in ChildData children, Lookahead ahead)
    {
        var (alongY, alongZ) = (rowSize, TileShape.RowsInLayer * rowSize);
        var scale = T.All(1.0 / (1 << TDimension.Value));
        foreach (var strip in new Strips<T>(parents))
        {
            var left = ChildrenOf(children, strip, !HasLeft(strip));
            var right = ChildrenOf(children, strip, HasRight(strip));
            var mask = T.Mask(strip.Lanes);
            ahead.Fetch();
            var target = tile + strip.OffsetIn(alongY);
            var end = target + alongY;
            if (strip.Lanes == AllLanes)
            {
                // Nothing is kept, so the target need not come from memory first.
                for (; target < end; target += Row.Length, left += Row.Length, right += Row.Length)
                    T.Store(T.PairSums(Sum(left, alongY, alongZ), Sum(right, alongY, alongZ)) * scale, target);
            }

            for (; target < end; target += Row.Length, left += Row.Length, right += Row.Length)
            {
                var mean = T.PairSums(Sum(left, alongY, alongZ), Sum(right, alongY, alongZ)) * scale;
                T.Store(T.Select(mask, mean, T.Load(target)), target);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Predict(Window window, ulong parents, in ChildData children, ulong spare)
    {
        foreach (var strip in new Strips<T>(parents))
        {
            var left = HasLeft(strip) ? ChildrenOf(children, strip, false) : window.Discard;
            var right = HasRight(strip) ? ChildrenOf(children, strip, true) : window.Discard;
            var mask = T.Mask(strip.Lanes);
            var masks = (T.InterleaveLow(mask, mask), T.InterleaveHigh(mask, mask));
            window.Ahead.Fetch();
            if (((int)((parents | spare) >> strip.Bit) & AllLanes) == AllLanes)
                StripPrediction<T, TDimension, TStencil, Overwrite>.Run(window[strip], left, right, rowSize, ref masks);
            else
                StripPrediction<T, TDimension, TStencil, Assign>.Run(window[strip], left, right, rowSize, ref masks);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override Details Measure(Window window, ulong parents, in ChildData children, Thresholds thresholds)
    {
        var (kept, sharp, steep) = (0UL, 0UL, 0UL);
        foreach (var strip in new Strips<T>(parents))
        {
            var left = ChildrenOf(children, strip, !HasLeft(strip));
            var right = ChildrenOf(children, strip, HasRight(strip));
            var largest = default((T, T));
            window.Ahead.Fetch();
            StripPrediction<T, TDimension, TStencil, Compare>.Run(window[strip], left, right, rowSize, ref largest);
            kept |= Reaching(largest, thresholds.Kept) << strip.Bit;
            sharp |= Reaching(largest, thresholds.Sharp) << strip.Bit;
            steep |= Reaching(largest, thresholds.Steep) << strip.Bit;
        }

        return new(kept & parents, sharp & parents, steep & parents);
    }

    [MethodImpl(AggressiveInlining)]
    private static bool HasLeft(Strip strip) => (strip.Lanes & ((1 << (T.Count / 2)) - 1)) != 0;

    [MethodImpl(AggressiveInlining)]
    private static bool HasRight(Strip strip) => strip.Lanes >> (T.Count / 2) != 0;

    /// <summary>The parents with a child whose magnitude reaches a bound.</summary>
    [MethodImpl(AggressiveInlining)]
    private static ulong Reaching(in (T Left, T Right) largest, double bound)
    {
        var children = (ulong)(T.AtLeast(largest.Left, bound) | T.AtLeast(largest.Right, bound) << T.Count);
        return Processor.ExtractBits(children | children >> 1, 0x5555);
    }

    [MethodImpl(AggressiveInlining)]
    private static T Sum(double* children, nint alongY, nint alongZ)
    {
        var sum = T.Load(children);
        if (typeof(TDimension) != typeof(One))
            sum += T.Load(children + alongY);
        if (typeof(TDimension) == typeof(Three))
            sum += T.Load(children + alongZ) + T.Load(children + alongZ + alongY);
        return sum;
    }

    [MethodImpl(AggressiveInlining)]
    private double* ChildrenOf(in ChildData children, Strip strip, bool ofRightHalf)
    {
        var (child, offset) = firstChildren[strip.Bit + (ofRightHalf ? T.Count / 2 : 0)];
        return (double*)children[child] + offset;
    }

    /// <summary>Stores the prediction in all lanes.</summary>
    private readonly struct Overwrite : IPredictionUse<T>
    {
        [MethodImpl(AggressiveInlining)]
        public static T Apply(T predicted, double* children, T state)
        {
            T.Store(predicted, children);
            return state;
        }
    }

    /// <summary>Stores the prediction in the lanes that the state selects.</summary>
    private readonly struct Assign : IPredictionUse<T>
    {
        [MethodImpl(AggressiveInlining)]
        public static T Apply(T predicted, double* children, T state)
        {
            T.Store(T.Select(state, predicted, T.Load(children)), children);
            return state;
        }
    }

    /// <summary>Keeps the largest detail of each lane in the state.</summary>
    private readonly struct Compare : IPredictionUse<T>
    {
        [MethodImpl(AggressiveInlining)]
        public static T Apply(T predicted, double* children, T state) =>
            T.MaxMagnitude(state, predicted - T.Load(children));
    }
}
