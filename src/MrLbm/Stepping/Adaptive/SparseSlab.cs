using MrLbm.Hardware;
using MrLbm.Kernels;

namespace MrLbm.Stepping.Adaptive;

/// <summary>The tiles of a slab that are not quiet, and their values.</summary>
internal sealed unsafe class SparseSlab(Slab slab, List<Index3> tiles, NativeBlock[] chunks, int tileBytes)
{
    /// <summary>The tiles whose values follow each other in memory.</summary>
    public const int TilesPerChunk = 256;

    private readonly Dictionary<Index3, int> items = tiles.Index().ToDictionary(tile => tile.Item, tile => tile.Index);

    public Slab Slab => slab;

    public List<Index3> Tiles => tiles;

    public NativeBlock[] Chunks => chunks;

    /// <summary>The values of one of <see cref="Tiles"/>.</summary>
    public byte* this[int item] => chunks[item / TilesPerChunk].Start + item % TilesPerChunk * tileBytes;

    /// <summary>The values of a tile, or null if it is quiet.</summary>
    public byte* Find(Index3 tile) => items.TryGetValue(tile, out var item) ? this[item] : null;
}
