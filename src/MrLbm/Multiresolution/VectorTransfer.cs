using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Multiresolution;

/// <summary>Projection, prediction and details, a row of parents at a time.</summary>
/// <remarks>
/// The children of a row's left four cells fill 2^(d-1) rows of one child tile, and those of its right four as many
/// of another (of the same, in 1D). Rows without a parent to work on are never touched.
/// </remarks>
internal sealed unsafe class VectorTransfer<T, TDimension, TStencil>(Tiling tiling) : Transfer
    where T : struct, ILanes<T> where TDimension : struct, IConstant where TStencil : struct, IConstant
{
    private readonly (int Child, int Row)[] halves = tiling.Shape.ChildrenOfHalfRow;
    private readonly nint rowSize = tiling.RowSize;
    private readonly nint layerSize = tiling.RowSize * tiling.Shape.Extent.Y;

    /// <summary>What to do with a predicted row of children, given where these children are stored.</summary>
    private interface IUse
    {
        static abstract void Apply(T predicted, double* children, ref T state);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Project(double* tile, ulong parents, in ChildData children)
    {
        var (alongY, alongZ) = (rowSize, layerSize);
        var scale = T.All(1.0 / (1 << TDimension.Value));
        for (int row; parents != 0; parents = TileShape.WithoutRow(parents, row))
        {
            var lanes = TileShape.LanesOf(parents, row = TileShape.FirstRow(parents));
            var left = ChildRows(children, row, (lanes & 0x0F) != 0 ? 0 : 1);
            var right = ChildRows(children, row, (lanes & 0xF0) != 0 ? 1 : 0);
            var mask = T.Mask(lanes);
            var target = tile + row * alongY;
            for (nint at = 0; at < alongY; at += Row.Length)
            {
                var mean = T.PairSums(Sum(left + at, alongY, alongZ), Sum(right + at, alongY, alongZ)) * scale;
                T.Store(lanes == 0xFF ? mean : T.Select(mask, mean, T.Load(target + at)), target + at);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Predict(Window window, ulong parents, in ChildData children)
    {
        for (int row; parents != 0; parents = TileShape.WithoutRow(parents, row))
        {
            var lanes = TileShape.LanesOf(parents, row = TileShape.FirstRow(parents));
            var left = (lanes & 0x0F) != 0 ? ChildRows(children, row, 0) : window.Discard;
            var right = (lanes & 0xF0) != 0 ? ChildRows(children, row, 1) : window.Discard;
            var mask = T.Mask(lanes);
            PredictRow<Assign>(window[row], left, right, T.InterleaveLow(mask, mask), T.InterleaveHigh(mask, mask), out _);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override Details Measure(Window window, ulong parents, in ChildData children, Thresholds thresholds)
    {
        var (kept, sharp) = (0UL, 0UL);
        for (int row; parents != 0; parents = TileShape.WithoutRow(parents, row))
        {
            var lanes = TileShape.LanesOf(parents, row = TileShape.FirstRow(parents));
            var left = ChildRows(children, row, (lanes & 0x0F) != 0 ? 0 : 1);
            var right = ChildRows(children, row, (lanes & 0xF0) != 0 ? 1 : 0);
            PredictRow<Compare>(window[row], left, right, default, default, out var largest);
            kept |= (ulong)(Reaching(largest, thresholds.Kept) & lanes) << (Row.Length * row);
            sharp |= (ulong)(Reaching(largest, thresholds.Sharp) & lanes) << (Row.Length * row);
        }

        return new(kept, sharp);
    }

    /// <summary>The parents with a child whose magnitude reaches a bound.</summary>
    [MethodImpl(AggressiveInlining)]
    private static int Reaching(in (T Left, T Right) largest, double bound)
    {
        var children = (ulong)(T.AtLeast(largest.Left, bound) | T.AtLeast(largest.Right, bound) << Row.Length);
        return (int)Processor.ExtractBits(children | children >> 1, 0x5555);
    }

    [MethodImpl(AggressiveInlining)]
    private static T Sum(double* children, nint alongY, nint alongZ)
    {
        var sum = T.Load(children);
        if (TDimension.Value > 1)
            sum += T.Load(children + alongY);
        if (TDimension.Value > 2)
            sum += T.Load(children + alongZ) + T.Load(children + alongZ + alongY);
        return sum;
    }

    /// <summary>The lower and the upper child along y of one row, before the other axes are predicted.</summary>
    [MethodImpl(AggressiveInlining)]
    private static (T Low, T High) AlongY(double** rows, nint at)
    {
        var slope = T.Load(rows[Window.StrideY] + at) - T.Load(rows[-Window.StrideY] + at);
        for (var a = 2; a <= TStencil.Value; a++)
            slope = AddTerm(slope, a, T.Load(rows[a * Window.StrideY] + at) - T.Load(rows[-a * Window.StrideY] + at));
        return Children(T.Load(rows[0] + at), slope);
    }

    /// <summary>The four children along y and z of one row, as two pairs along z.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void AlongYZ(double** rows, nint at, out (T Low, T High) lowY, out (T Low, T High) highY)
    {
        var (above, below) = (AlongY(rows + Window.StrideZ, at), AlongY(rows - Window.StrideZ, at));
        var (lowSlope, highSlope) = (above.Low - below.Low, above.High - below.High);
        for (var a = 2; a <= TStencil.Value; a++)
        {
            (above, below) = (AlongY(rows + a * Window.StrideZ, at), AlongY(rows - a * Window.StrideZ, at));
            lowSlope = AddTerm(lowSlope, a, above.Low - below.Low);
            highSlope = AddTerm(highSlope, a, above.High - below.High);
        }

        var centre = AlongY(rows, at);
        lowY = Children(centre.Low, lowSlope);
        highY = Children(centre.High, highSlope);
    }

    /// <summary>Predicts along x, which completes one row of each child tile.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void AlongX<TUse>(T before, T row, T after, double* left, double* right, ref T leftState, ref T rightState)
        where TUse : struct, IUse
    {
        var slope = T.Shift(row, after, 1) - T.Shift(before, row, Row.Length - 1);
        for (var a = 2; a <= TStencil.Value; a++)
            slope = AddTerm(slope, a, T.Shift(row, after, a) - T.Shift(before, row, Row.Length - a));
        var (low, high) = Children(row, slope);
        TUse.Apply(T.InterleaveLow(low, high), left, ref leftState);
        TUse.Apply(T.InterleaveHigh(low, high), right, ref rightState);
    }

    /// <summary>Slopes are kept divided by c_1, which saves the usual stencil a multiplication.</summary>
    [MethodImpl(AggressiveInlining)]
    private static T AddTerm(T slope, int distance, T difference) => T.MultiplyAdd(
        T.All(Prediction.Coefficient(TStencil.Value, distance) / Prediction.Coefficient(TStencil.Value, 1)), difference, slope);

    [MethodImpl(AggressiveInlining)]
    private static (T Low, T High) Children(T parent, T slope) => (
        T.MultiplyAdd(slope, T.All(Prediction.Coefficient(TStencil.Value, 1)), parent),
        T.MultiplyAdd(slope, T.All(-Prediction.Coefficient(TStencil.Value, 1)), parent));

    [MethodImpl(AggressiveInlining)]
    private double* ChildRows(in ChildData children, int row, int half)
    {
        var (child, firstRow) = halves[2 * row + half];
        return (double*)children[child] + firstRow * rowSize;
    }

    /// <summary>Predicts the children of a row, population by population, and uses each row of them.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void PredictRow<TUse>(double** rows, double* left, double* right, in T leftStart, in T rightStart, out (T, T) end)
        where TUse : struct, IUse
    {
        var (y, z, leftState, rightState) = (rowSize, layerSize, leftStart, rightStart);
        for (nint at = 0; at < y; at += Row.Length, left += Row.Length, right += Row.Length)
        {
            if (TDimension.Value == 1)
            {
                AlongX<TUse>(
                    T.Load(rows[-1] + at), T.Load(rows[0] + at), T.Load(rows[1] + at), left, right, ref leftState, ref rightState);
            }
            else if (TDimension.Value == 2)
            {
                var (before, row, after) = (AlongY(rows - 1, at), AlongY(rows, at), AlongY(rows + 1, at));
                AlongX<TUse>(before.Low, row.Low, after.Low, left, right, ref leftState, ref rightState);
                AlongX<TUse>(before.High, row.High, after.High, left + y, right + y, ref leftState, ref rightState);
            }
            else
            {
                AlongYZ(rows - 1, at, out var before, out var beforeUp);
                AlongYZ(rows, at, out var row, out var rowUp);
                AlongYZ(rows + 1, at, out var after, out var afterUp);
                AlongX<TUse>(before.Low, row.Low, after.Low, left, right, ref leftState, ref rightState);
                AlongX<TUse>(before.High, row.High, after.High, left + z, right + z, ref leftState, ref rightState);
                AlongX<TUse>(beforeUp.Low, rowUp.Low, afterUp.Low, left + y, right + y, ref leftState, ref rightState);
                AlongX<TUse>(beforeUp.High, rowUp.High, afterUp.High, left + y + z, right + y + z, ref leftState, ref rightState);
            }
        }

        end = (leftState, rightState);
    }

    /// <summary>Stores the prediction in the lanes that the state selects.</summary>
    private readonly struct Assign : IUse
    {
        [MethodImpl(AggressiveInlining)]
        public static void Apply(T predicted, double* children, ref T state) =>
            T.Store(T.Select(state, predicted, T.Load(children)), children);
    }

    /// <summary>Keeps the largest detail of each lane in the state.</summary>
    private readonly struct Compare : IUse
    {
        [MethodImpl(AggressiveInlining)]
        public static void Apply(T predicted, double* children, ref T state) =>
            state = T.MaxMagnitude(state, T.Load(children) - predicted);
    }
}
