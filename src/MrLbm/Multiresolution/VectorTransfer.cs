using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Mesh;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Multiresolution;

/// <summary>Projection, prediction and details, a strip of parents at a time.</summary>
/// <remarks>
/// The children of a strip's left half fill 2^(d-1) strips of one child tile, and those of its right half as many,
/// perhaps of another. Strips without a parent to work on are never touched.
/// </remarks>
internal sealed unsafe class VectorTransfer<T, TReal, TDimension, TStencil>(Tiling tiling) : Transfer(tiling.RowSize)
    where T : struct, ILanes<T, TReal> where TReal : unmanaged
    where TDimension : struct, IConstant where TStencil : struct, IConstant
{
    private readonly nint rowSize = tiling.RowSize;

    /// <summary>For each cell: the child tile, and the place in it, of its first child.</summary>
    private readonly (int Child, int Offset)[] firstChildren =
    [
        .. Enumerable.Range(0, TileShape.Cells).Select(tiling.Shape.CellAt)
            .Select(parent => (tiling.Shape.ChildOf(parent), tiling.OffsetOf(parent << 1, 0))),
    ];

    private static int AllLanes
    {
        [MethodImpl(AggressiveInlining)]
        get => (1 << T.Count) - 1;
    }

    private static int LeftLanes
    {
        [MethodImpl(AggressiveInlining)]
        get => (1 << (T.Count / 2)) - 1;
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Project(byte* tile, ulong parents, in ChildData children, Lookahead ahead, nint[] offsets)
    {
        var (alongY, alongZ) = (rowSize, TileShape.RowsInLayer * rowSize);
        var scale = T.All(1.0 / (1 << TDimension.Value));
        foreach (var strip in new Strips<T, TReal>(parents))
        {
            var left = ChildrenOf(children, strip, !HasLeft(strip));
            var right = ChildrenOf(children, strip, HasRight(strip));
            var mask = T.Mask(strip.Lanes);
            var target = (TReal*)tile + strip.OffsetIn(alongY);
            ahead.Fetch(offsets.Length);
            if (strip.Lanes == AllLanes)
            {
                // Nothing is kept, so the target need not come from memory first.
                foreach (var at in offsets)
                    T.Store(Sum(left + at, right + at, alongY, alongZ) * scale, target + at);
                continue;
            }

            if (strip.Lanes == LeftLanes || strip.Lanes == (AllLanes & ~LeftLanes))
            {
                // Likewise for a half, whose children lie in one tile.
                target += HasLeft(strip) ? 0 : T.Count / 2;
                foreach (var at in offsets)
                {
                    var sums = SumAcross(left + at, alongY, alongZ);
                    T.StoreLower(T.PairSums(sums, sums) * scale, target + at);
                }

                continue;
            }

            foreach (var at in offsets)
            {
                var mean = Sum(left + at, right + at, alongY, alongZ) * scale;
                T.Store(T.Select(mask, mean, T.Load(target + at)), target + at);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Predict(Window window, ulong parents, in ChildData children, nint[] offsets, ulong spare)
    {
        foreach (var strip in new Strips<T, TReal>(parents))
        {
            var left = HasLeft(strip) ? ChildrenOf(children, strip, false) : (TReal*)window.Discard;
            var right = HasRight(strip) ? ChildrenOf(children, strip, true) : (TReal*)window.Discard;
            var mask = T.Mask(strip.Lanes);
            var masks = (T.InterleaveLow(mask, mask), T.InterleaveHigh(mask, mask));
            window.Ahead.Fetch(offsets.Length);
            var discarded = (HasLeft(strip) ? 0 : LeftLanes) | (HasRight(strip) ? 0 : AllLanes & ~LeftLanes);
            if ((((int)((parents | spare) >> strip.Bit) | discarded) & AllLanes) == AllLanes)
                Run<Overwrite>(window.At<TReal>(strip), left, right, offsets, ref masks);
            else
                Run<Assign>(window.At<TReal>(strip), left, right, offsets, ref masks);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override Details Measure(
        Window window, ulong parents, in ChildData children, ReadOnlySpan<Thresholds> thresholds)
    {
        var (kept, sharp, steep) = (0UL, 0UL, 0UL);
        foreach (var strip in new Strips<T, TReal>(parents))
        {
            var left = ChildrenOf(children, strip, !HasLeft(strip));
            var right = ChildrenOf(children, strip, HasRight(strip));

            // The children are read for the first time in this pass.
            window.Ahead.Fetch(AllOffsets.Length << TDimension.Value);
            foreach (ref readonly var bounds in thresholds)
            {
                var largest = default((T, T));
                Run<Compare>(window.At<TReal>(strip), left, right, bounds.Offsets, ref largest);
                var reaching = Reaching(largest, bounds.Kept);
                if (reaching == 0)
                    continue;
                kept |= reaching << strip.Bit;
                sharp |= Reaching(largest, bounds.Sharp) << strip.Bit;
                steep |= Reaching(largest, bounds.Steep) << strip.Bit;
            }
        }

        return new(kept & parents, sharp & parents, steep & parents);
    }

    [MethodImpl(AggressiveInlining)]
    private static bool HasLeft(Strip strip) => (strip.Lanes & LeftLanes) != 0;

    [MethodImpl(AggressiveInlining)]
    private static bool HasRight(Strip strip) => strip.Lanes >> (T.Count / 2) != 0;

    /// <summary>The parents with a child whose magnitude reaches a bound.</summary>
    [MethodImpl(AggressiveInlining)]
    private static ulong Reaching(in (T Left, T Right) largest, double bound)
    {
        var children = (ulong)(T.AtLeast(largest.Left, bound) | T.AtLeast(largest.Right, bound) << T.Count);
        return Processor.ExtractBits(children | children >> 1, 0x5555);
    }

    /// <summary>For each parent of a strip, the sum of its children.</summary>
    [MethodImpl(AggressiveInlining)]
    private static T Sum(TReal* left, TReal* right, nint alongY, nint alongZ) =>
        T.PairSums(SumAcross(left, alongY, alongZ), SumAcross(right, alongY, alongZ));

    [MethodImpl(AggressiveInlining)]
    private static T SumAcross(TReal* children, nint alongY, nint alongZ)
    {
        var sum = T.Load(children);
        if (typeof(TDimension) != typeof(One))
            sum += T.Load(children + alongY);
        if (typeof(TDimension) == typeof(Three))
            sum += T.Load(children + alongZ) + T.Load(children + alongZ + alongY);
        return sum;
    }

    [MethodImpl(AggressiveInlining)]
    private void Run<TUse>(TReal** strips, TReal* left, TReal* right, nint[] offsets, ref (T, T) states)
        where TUse : struct, IPredictionUse<T, TReal> =>
        StripPrediction<T, TReal, TDimension, TStencil, TUse>.Run(strips, left, right, rowSize, offsets, ref states);

    [MethodImpl(AggressiveInlining)]
    private TReal* ChildrenOf(in ChildData children, Strip strip, bool ofRightHalf)
    {
        var (child, offset) = firstChildren[strip.Bit + (ofRightHalf ? T.Count / 2 : 0)];
        return (TReal*)children[child] + offset;
    }

    /// <summary>Stores the prediction in all lanes.</summary>
    private readonly struct Overwrite : IPredictionUse<T, TReal>
    {
        [MethodImpl(AggressiveInlining)]
        public static T Apply(T predicted, TReal* children, T state)
        {
            T.Store(predicted, children);
            return state;
        }
    }

    /// <summary>Stores the prediction in the lanes that the state selects.</summary>
    private readonly struct Assign : IPredictionUse<T, TReal>
    {
        [MethodImpl(AggressiveInlining)]
        public static T Apply(T predicted, TReal* children, T state)
        {
            T.Store(T.Select(state, predicted, T.Load(children)), children);
            return state;
        }
    }

    /// <summary>Keeps the largest detail of each lane in the state.</summary>
    private readonly struct Compare : IPredictionUse<T, TReal>
    {
        [MethodImpl(AggressiveInlining)]
        public static T Apply(T predicted, TReal* children, T state) =>
            T.MaxMagnitude(state, predicted - T.Load(children));
    }
}
