using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MrLbm.Kernels;
using MrLbm.Mesh;

namespace MrLbm.Stepping.Adaptive;

/// <summary>Some cells of a tile as a message: cell after cell, each with all its populations.</summary>
internal sealed unsafe class TileParts(Tiling tiling)
{
    private readonly int count = tiling.RowSize / Row.Length;

    public int LengthOf(ulong cells) => TileTraffic.LengthOf(BitOperations.PopCount(cells) * count * tiling.ValueBytes);

    public void Pack(byte* tile, ulong cells, Span<double> message) => Copy(tile, cells, message, isOut: true);

    public void Unpack(Span<double> message, ulong cells, byte* tile) => Copy(tile, cells, message, isOut: false);

    private void Copy(byte* tile, ulong cells, Span<double> message, bool isOut)
    {
        if (tiling.ValueBytes == sizeof(float))
            Copy((float*)tile, cells, MemoryMarshal.Cast<double, float>(message), isOut);
        else
            Copy((double*)tile, cells, message, isOut);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Copy<TReal>(TReal* tile, ulong cells, Span<TReal> message, bool isOut) where TReal : unmanaged
    {
        for (; cells != 0; cells &= cells - 1, message = message[count..])
        {
            var cell = tile + Row.IndexOf(BitOperations.TrailingZeroCount(cells), 0, count);
            var values = message[..count];
            for (var h = 0; isOut && h < values.Length; h++)
                values[h] = cell[h * Row.Length];
            for (var h = 0; !isOut && h < values.Length; h++)
                cell[h * Row.Length] = values[h];
        }
    }
}
