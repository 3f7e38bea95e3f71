using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Kernels;

namespace MrLbm.Mesh;

/// <summary>The strips in and around one tile, as a table of addresses. Each thread has its own.</summary>
/// <remarks>
/// From a strip's entry, its neighbours along x are at ±1, along y at ±<see cref="StrideY"/> and along z
/// at ±<see cref="StrideZ"/>. <see cref="Surroundings"/> says where each comes from.
/// </remarks>
internal sealed unsafe class Window : IDisposable
{
    /// <summary>No stencil reaches past the next row.</summary>
    public const int MaxRadius = Row.Length;

    public const int StrideY = 6;
    public const int StrideZ = StrideY * (TileShape.RowsInLayer + 2 * MaxRadius);

    private const int Origin = 2 + MaxRadius * (StrideY + StrideZ);
    private const int TableSize = 2 * Origin + 2 * StrideZ;

    private readonly NativeBlock table = new(TableSize * sizeof(nint));
    private readonly NativeBlock entryOfBit = new(TileShape.Cells * sizeof(nint));
    private readonly NativeBlock neighbours;
    private readonly NativeBlock copies;
    private readonly nint rowSize;
    private readonly bool isSingle;

    /// <param name="tiling">The coarsest level, whose tiles have the most neighbours.</param>
    /// <param name="radius">The largest that the window will be opened with.</param>
    public Window(Tiling tiling, int radius)
    {
        var around = tiling.Shape.Extent + tiling.Grid.OnAxes(2 * radius);
        var copiesBytes = StrideY * around.Y * around.Z * tiling.RowBytes;
        copies = new NativeBlock(copiesBytes + tiling.TileBytes);
        new Span<byte>(copies.Start, copiesBytes + tiling.TileBytes).Clear();
        new Span<nint>(table.Start, TableSize).Clear();
        Discard = copies.Start + copiesBytes;
        (rowSize, neighbours) = (tiling.RowSize, new(tiling.NeighbourOffsets.Length * sizeof(nint)));
        (Ahead, isSingle) = (new(tiling.RowBytes, rowSize / Row.Length), tiling.ValueBytes == sizeof(float));
        Entries = (byte***)entryOfBit.Start;
        for (var bit = 0; bit < TileShape.Cells; bit++)
        {
            var cell = tiling.Shape.CellAt(bit);
            Entries[bit] = Places + PlaceOf(cell.X / tiling.Lanes, cell.Y, cell.Z);
        }
    }

    /// <summary>Room for a tile whose values do not matter.</summary>
    public byte* Discard { get; }

    /// <summary>The same worker's, for the loops that use this window.</summary>
    public Lookahead Ahead { get; }

    /// <summary>Takes the storage of each of <see cref="Tiling.NeighbourOffsets"/>.</summary>
    public byte** Neighbours => (byte**)neighbours.Start;

    /// <summary>The table itself, which <see cref="PlaceOf"/> counts in.</summary>
    public byte** Places => (byte**)table.Start;

    /// <summary>For each cell of the tile, the entry of its strip.</summary>
    public byte*** Entries { get; }

    /// <summary>The entry of one of the tile's own strips.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TReal** At<TReal>(Strip strip) where TReal : unmanaged => (TReal**)Entries[strip.Bit];

    /// <summary>The place of an entry in the table, counted in strips and cells from the tile's first.</summary>
    public static int PlaceOf(int strip, int y, int z) => Origin + strip + y * StrideY + z * StrideZ;

    /// <summary>Moves the window onto the tile whose <see cref="Neighbours"/> have been filled in.</summary>
    /// <param name="surroundings">Those of the tile, as far as values will be read.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Open(Surroundings surroundings)
    {
        var places = Places;
        var tiles = Neighbours;
        foreach (ref readonly var band in surroundings.Stored.AsSpan())
            band.Fill(places, tiles);

        foreach (var (place, offset) in surroundings.Mixed)
            places[place] = copies.Start + offset;

        if (isSingle)
            Copy<float>(surroundings.Copies);
        else
            Copy<double>(surroundings.Copies);
    }

    public void Dispose()
    {
        table.Dispose();
        entryOfBit.Dispose();
        neighbours.Dispose();
        copies.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Copy<TReal>(Surroundings.Route[] cells) where TReal : unmanaged
    {
        foreach (var (place, neighbour, offset) in cells)
        {
            var from = (TReal*)Neighbours[neighbour] + offset;
            var to = (TReal*)copies.Start + place;
            for (nint at = 0, end = rowSize; at < end; at += Row.Length)
                to[at] = from[at];
        }
    }
}
