using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using MrLbm.Kernels;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Mesh;

/// <summary>Fetches into the cache the tiles that a worker's walk is about to reach.</summary>
/// <remarks>
/// Tiles are too short for the processor to foresee their reads, and asking for a whole one stalls it. So each loop
/// over strips calls <see cref="FetchRow"/> as it goes, and memory works while the loop computes.
/// </remarks>
internal sealed unsafe class Lookahead(nint rowSize)
{
    /// <summary>What the tiles ahead may take of the second-level cache.</summary>
    private const int LeadBytes = 192 << 10;

    private readonly int lead = (int)Math.Max(4, LeadBytes / (rowSize * TileShape.Rows * sizeof(double)));
    private List<Tile> order = [];
    private (int Step, int Buffer, bool WithHalo) walk;
    private int next;
    private int left;
    private int allowed;
    private double* data;
    private ulong cells;

    /// <summary>Starts on some tiles of a list, from <paramref name="first"/> on, by steps of 1 or -1.</summary>
    public void Follow(List<Tile> order, int first, int count, int step, int buffer, bool withHalo) =>
        (this.order, next, left, walk, allowed, cells) = (order, first, count, (step, buffer, withHalo), lead, 0);

    /// <summary>Notes that the walk has reached its next tile. What has not been fetched of it is too late.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Advance()
    {
        if (++allowed > lead)
            NextTile();
    }

    [MethodImpl(AggressiveInlining)]
    public void FetchRow()
    {
        if (!Sse.IsSupported || (cells == 0 && !NextTile()))
            return;

        var row = TileShape.FirstRow(cells);
        cells = TileShape.WithoutRow(cells, row);
        var line = data + row * rowSize;
        for (var end = line + rowSize; line < end; line += 2 * Row.Length)
        {
            Sse.Prefetch1(line);
            Sse.Prefetch1(line + Row.Length);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private bool NextTile()
    {
        if (allowed <= 0 || left == 0)
            return false;

        var tile = order[next];
        (next, left, allowed) = (next + walk.Step, left - 1, allowed - 1);
        data = tile[walk.Buffer];
        cells = walk.WithHalo ? tile.Stored : tile.Exists;
        return cells != 0;
    }
}
