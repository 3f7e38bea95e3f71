using System.Numerics;
using System.Runtime.CompilerServices;
using MrLbm.Kernels;
using MrLbm.Mesh;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Stepping.Adaptive;

/// <summary>The vectors of a tile that hold any of some cells. They are collided in place.</summary>
internal unsafe struct TileCells<TVector, TReal>(TReal* tile, ulong cells, nint rowSize, Lookahead ahead)
    : ICells<TVector> where TVector : unmanaged where TReal : unmanaged
{
    private TReal* at;

    /// <summary>The first cell of the vector.</summary>
    public int Bit { get; private set; }

    [MethodImpl(AggressiveInlining)]
    public bool MoveNext()
    {
        if (cells == 0)
            return false;

        var lanes = sizeof(TVector) / sizeof(TReal);
        Bit = BitOperations.TrailingZeroCount(cells) & -lanes;
        cells &= ~(((1UL << lanes) - 1) << Bit);
        at = tile + (Bit >> 3) * rowSize + (Bit & (Row.Length - 1));
        ahead.Fetch();
        return true;
    }

    [MethodImpl(AggressiveInlining)]
    public readonly TVector Load(int population, int x, int y, int z) => *(TVector*)(at + population * Row.Length);

    [MethodImpl(AggressiveInlining)]
    public readonly void Store(int population, TVector value) => *(TVector*)(at + population * Row.Length) = value;
}
