using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Mesh;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Multiresolution;

/// <summary>What to do with a predicted strip of children, given where these children are stored.</summary>
internal unsafe interface IPredictionUse<T, TReal> where TReal : unmanaged
{
    /// <returns>The next state.</returns>
    static abstract T Apply(T predicted, TReal* children, T state);
}

/// <summary>The <see cref="Prediction"/> of one strip's children in registers: along y, then z, then x.</summary>
/// <remarks>Slopes are kept divided by c_1, which saves the usual stencil a multiplication.</remarks>
internal static unsafe class StripPrediction<T, TReal, TDimension, TStencil, TUse>
    where T : struct, ILanes<T, TReal>
    where TReal : unmanaged
    where TDimension : struct, IConstant
    where TStencil : struct, IConstant
    where TUse : struct, IPredictionUse<T, TReal>
{
    private const int Y = Window.StrideY;
    private const int Z = Window.StrideZ;

    /// <summary>Predicts population by population, and uses each strip of children.</summary>
    /// <param name="strips">The parents' entry in a window.</param>
    /// <param name="firstLeft">The first children of the left half.</param>
    /// <param name="firstRight">Those of the right half.</param>
    /// <param name="rowSize">The values in a row.</param>
    /// <param name="offsets">Where the populations to predict lie in a row.</param>
    /// <param name="states">The use's state for each half.</param>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Run(
        TReal** strips, TReal* firstLeft, TReal* firstRight, nint rowSize, nint[] offsets,
        ref (T Left, T Right) states)
    {
        var (leftState, rightState) = states;
        var (y, z) = (rowSize, TileShape.RowsInLayer * rowSize);
        var low = T.All(Prediction.Coefficient(TStencil.Value, 1));
        var high = T.All(-Prediction.Coefficient(TStencil.Value, 1));
        foreach (var at in offsets)
        {
            var left = firstLeft + at;
            var right = firstRight + at;
            if (typeof(TDimension) == typeof(One))
            {
                var (before, own, after) = (T.Load(strips[-1] + at), T.Load(strips[0] + at), T.Load(strips[1] + at));
                AlongX(before, own, after, low, high, left, right, ref leftState, ref rightState);
            }
            else if (typeof(TDimension) == typeof(Two))
            {
                AlongY(strips - 1, at, low, high, out var before, out var beforeY);
                AlongY(strips, at, low, high, out var own, out var ownY);
                AlongY(strips + 1, at, low, high, out var after, out var afterY);
                AlongX(before, own, after, low, high, left, right, ref leftState, ref rightState);
                AlongX(beforeY, ownY, afterY, low, high, left + y, right + y, ref leftState, ref rightState);
            }
            else
            {
                AlongYZ(strips - 1, at, low, high, out var before, out var beforeY, out var beforeZ, out var beforeYZ);
                AlongYZ(strips, at, low, high, out var own, out var ownY, out var ownZ, out var ownYZ);
                AlongYZ(strips + 1, at, low, high, out var after, out var afterY, out var afterZ, out var afterYZ);
                AlongX(before, own, after, low, high, left, right, ref leftState, ref rightState);
                AlongX(beforeY, ownY, afterY, low, high, left + y, right + y, ref leftState, ref rightState);
                AlongX(beforeZ, ownZ, afterZ, low, high, left + z, right + z, ref leftState, ref rightState);
                AlongX(beforeYZ, ownYZ, afterYZ, low, high, left + y + z, right + y + z, ref leftState, ref rightState);
            }
        }

        states = (leftState, rightState);
    }

    [MethodImpl(AggressiveInlining)]
    private static void AlongY(TReal** strips, nint at, T low, T high, out T child, out T childY)
    {
        var (own, slope) = (T.Load(strips[0] + at), SlopeY(strips, at));
        child = T.MultiplyAdd(slope, low, own);
        childY = T.MultiplyAdd(slope, high, own);
    }

    [MethodImpl(AggressiveInlining)]
    private static void AlongYZ(
        TReal** strips, nint at, T low, T high, out T child, out T childY, out T childZ, out T childYZ)
    {
        var slopeZ = T.Load(strips[Z] + at) - T.Load(strips[-Z] + at);
        var slopeYZ = SlopeY(strips + Z, at) - SlopeY(strips - Z, at);
        for (var a = 2; typeof(TStencil) != typeof(One) && a <= TStencil.Value; a++)
        {
            slopeZ = AddTerm(slopeZ, a, T.Load(strips[a * Z] + at) - T.Load(strips[-a * Z] + at));
            slopeYZ = AddTerm(slopeYZ, a, SlopeY(strips + a * Z, at) - SlopeY(strips - a * Z, at));
        }

        AlongY(strips, at, low, high, out var own, out var ownY);
        var (slope, slopeAtY) = (T.MultiplyAdd(slopeYZ, low, slopeZ), T.MultiplyAdd(slopeYZ, high, slopeZ));
        (child, childZ) = (T.MultiplyAdd(slope, low, own), T.MultiplyAdd(slope, high, own));
        (childY, childYZ) = (T.MultiplyAdd(slopeAtY, low, ownY), T.MultiplyAdd(slopeAtY, high, ownY));
    }

    /// <summary>The last axis, which completes one strip of children for each half.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void AlongX(
        T before, T own, T after, T low, T high, TReal* left, TReal* right, ref T leftState, ref T rightState)
    {
        var slope = T.Shift(own, after, 1) - T.Shift(before, own, T.Count - 1);
        if (typeof(TStencil) != typeof(One))
            slope = AddTerm(slope, 2, T.Shift(own, after, 2) - T.Shift(before, own, T.Count - 2));
        if (typeof(TStencil) == typeof(Three))
            slope = AddTerm(slope, 3, T.Shift(own, after, 3) - T.Shift(before, own, T.Count - 3));

        var (first, second) = (T.MultiplyAdd(slope, low, own), T.MultiplyAdd(slope, high, own));
        leftState = TUse.Apply(T.InterleaveLow(first, second), left, leftState);
        rightState = TUse.Apply(T.InterleaveHigh(first, second), right, rightState);
    }

    [MethodImpl(AggressiveInlining)]
    private static T SlopeY(TReal** strips, nint at)
    {
        var slope = T.Load(strips[Y] + at) - T.Load(strips[-Y] + at);
        for (var a = 2; typeof(TStencil) != typeof(One) && a <= TStencil.Value; a++)
            slope = AddTerm(slope, a, T.Load(strips[a * Y] + at) - T.Load(strips[-a * Y] + at));
        return slope;
    }

    [MethodImpl(AggressiveInlining)]
    private static T AddTerm(T slope, int distance, T difference) => T.MultiplyAdd(
        T.All(Prediction.Coefficient(TStencil.Value, distance) / Prediction.Coefficient(TStencil.Value, 1)),
        difference,
        slope);
}
