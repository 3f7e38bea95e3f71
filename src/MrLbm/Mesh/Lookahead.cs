using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using MrLbm.Hardware;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Mesh;

/// <summary>Some rows of a tile that will be read, with the tile given by its place in a table of addresses.</summary>
internal readonly record struct TileRows(int Slot, short FirstRow, short EndRow);

/// <summary>Fetches into the cache the tiles that a worker is about to read.</summary>
/// <remarks>
/// Tiles are too short for the processor to foresee their reads, and asking for a whole one stalls it. So each loop
/// over strips calls <see cref="Fetch()"/> as it goes, and memory works while the loop computes.
/// </remarks>
internal sealed unsafe class Lookahead(nint rowBytes, nint populationCount)
{
    /// <summary>What the tiles ahead may take of the second-level cache.</summary>
    private const int LeadBytes = 48 << 10;

    /// <summary>Tiles that take no more than this stay in that cache, and are not fetched.</summary>
    private const int CachedBytes = 256 << 10;

    /// <summary>The bytes to fetch for each vector of work. Larger bursts stall.</summary>
    private const int Piece = 40;

    /// <summary>
    /// The tiles that fetching may fall behind before it skips them. A tile is first read only at its edge.
    /// </summary>
    private const int Slack = 8;

    private readonly int lead = (int)Math.Max(2, LeadBytes / (rowBytes * TileShape.Rows));

    private TileRows[] list = [];
    private nint[] addresses = [];
    private int next;
    private int allowed;
    private int end;
    private byte* line;
    private byte* endOfRows;

    /// <summary>Starts on a part of a list.</summary>
    public void Follow(TileRows[] list, int first, int end, nint[] addresses)
    {
        (this.list, next, allowed, this.addresses) = (list, first, first, addresses);
        this.end = (end - first) * rowBytes * TileShape.Rows > CachedBytes ? end : first;
        line = endOfRows = null;
    }

    /// <summary>Lets go of the list, which may then change.</summary>
    public void Stop() => allowed = 0;

    /// <summary>Notes that the worker now reads the list up to an entry.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Reach(int entry) => (next, allowed) = (Math.Max(next, entry - Slack), Math.Min(entry + lead, end));

    /// <summary>Is called before the work on a strip with all its populations.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Fetch() => Fetch(populationCount);

    /// <summary>Fetches as much as the work on some populations of a strip can hide.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Fetch(nint populations)
    {
        if (Sse.IsSupported && (line < endOfRows || next < allowed))
            FetchPiece(populations * Piece);
    }

    [MethodImpl(AggressiveInlining)]
    private void FetchPiece(nint piece)
    {
        var at = line;
        if (at >= endOfRows)
        {
            var rows = list[next++];
            at = (byte*)addresses[rows.Slot] + rows.FirstRow * rowBytes;
            endOfRows = at + (rows.EndRow - rows.FirstRow) * rowBytes;
        }

        var stop = at + piece < endOfRows ? at + piece : endOfRows;
        for (; at < stop; at += 2 * NativeBlock.CacheLineBytes)
        {
            Sse.Prefetch1(at);
            Sse.Prefetch1(at + NativeBlock.CacheLineBytes);
        }

        line = at;
    }
}
