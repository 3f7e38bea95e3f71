using System.Numerics;
using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Kernels;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Mesh;

/// <summary>The cells of a tile that share a vector: a row, or half of one.</summary>
/// <param name="Bit">The first of them.</param>
/// <param name="Lanes">One bit for each that is wanted.</param>
internal readonly record struct Strip(int Bit, int Lanes)
{
    /// <summary>Where, in the tile, the strip's first population lies.</summary>
    [MethodImpl(AggressiveInlining)]
    public nint OffsetIn(nint rowSize) => (Bit >> 3) * rowSize + (Bit & (Row.Length - 1));
}

/// <summary>Enumerates the strips that hold any of some cells.</summary>
internal struct Strips<T, TReal>(ulong cells) where T : struct, ILanes<T, TReal> where TReal : unmanaged
{
    public Strip Current { get; private set; }

    [MethodImpl(AggressiveInlining)]
    public readonly Strips<T, TReal> GetEnumerator() => this;

    [MethodImpl(AggressiveInlining)]
    public bool MoveNext()
    {
        if (cells == 0)
            return false;

        var bit = BitOperations.TrailingZeroCount(cells) & -T.Count;
        var lanes = cells >> bit & ((1UL << T.Count) - 1);
        cells ^= lanes << bit;
        Current = new(bit, (int)lanes);
        return true;
    }
}
