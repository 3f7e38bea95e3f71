using System.Runtime.CompilerServices;
using MrLbm.Boundaries;
using MrLbm.Hardware;
using MrLbm.Mesh;

namespace MrLbm.Stepping.Adaptive;

/// <summary>A stream on a mesh that stands still, as flat lists. Running it touches no <see cref="Tile"/>.</summary>
/// <remarks>
/// A buffer is named by its slot in two tables of addresses: of the state before the stream, and of the result. A tile
/// with cells of the tree has one slot. A tile of halo alone has one in each share that reads it, and a buffer only
/// from its prediction to its last use, so that it never leaves the cache.
/// </remarks>
internal sealed class StepPlan
{
    /// <summary>The slot that stands in for a tile that does not exist.</summary>
    public const int Absent = 0;

    public GrowingArray<TileOperation> Operations { get; } = new();

    /// <summary>The slots of each operation in turn.</summary>
    public GrowingArray<int> Uses { get; } = new();

    public GrowingArray<Release> Releases { get; } = new();

    /// <summary>For each operation in turn, its work on each family of populations.</summary>
    public GrowingArray<FamilyWork> Work { get; } = new();

    /// <summary>The tree's tiles, in the order in which each share first reads them.</summary>
    public GrowingArray<TileRows> Reads { get; } = new();

    /// <summary>For each slot, the shares that read its state.</summary>
    public GrowingArray<int> Readers { get; } = new();

    /// <summary>Whole subtrees, which threads may take in any order.</summary>
    public GrowingArray<Share> Shares { get; } = new();

    /// <summary>The tiles above those subtrees, in a part for each level from the finest. They come last.</summary>
    public GrowingArray<Share> Crown { get; } = new();

    /// <summary>The tiles of other ranks whose state it reads. They keep their buffers.</summary>
    public List<Tile> Ghosts { get; } = [];

    /// <summary>The tiles of other ranks whose result it averages, which arrives in their buffers.</summary>
    public List<Tile> Arrivals { get; } = [];

    /// <summary>Asks for what the lists hold a few operations on. Amid the tiles, the processor does not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FetchAfter(ref TileOperation operation)
    {
        const int Lead = 4 * NativeBlock.CacheLineBytes;
        Processor.Prefetch(ref operation, 2 * Lead);
        Processor.Prefetch(ref operation, 2 * Lead + NativeBlock.CacheLineBytes);
        Processor.Prefetch(ref Uses[operation.FirstUse], Lead);
        Processor.Prefetch(ref Work[operation.FirstWork], Lead);
        if (operation.FirstRelease != Release.None)
            Processor.Prefetch(ref Releases[operation.FirstRelease], Lead);
    }
}

/// <summary>A run of operations, and of the tiles that they read.</summary>
internal readonly record struct Share(int FirstOperation, int EndOperation, int FirstRead, int EndRead);

/// <summary>What an operation does to one family of populations.</summary>
/// <param name="Cells">The parents to predict from, or the cells to stream.</param>
/// <param name="Covered">The leaves and the halo that take the average of their children's result.</param>
internal readonly record struct FamilyWork(ulong Cells, ulong Covered);

internal enum OperationKind : byte
{
    /// <summary>Predicts the halo among a tile's children.</summary>
    Predict,

    /// <summary>Streams a tile whose children have been streamed.</summary>
    Advance,
}

/// <summary>The work on one tile. Its uses are the tile itself, then its neighbours, then its children.</summary>
internal struct TileOperation
{
    public OperationKind Kind;

    /// <summary>The levels from this one to the finest.</summary>
    public byte Gap;

    /// <summary>0 if it reads no neighbour.</summary>
    public short NeighbourCount;

    /// <summary>0 if it has no use for the children.</summary>
    public byte ChildCount;

    /// <summary>
    /// One bit for each child of halo alone. A prediction rents its buffer, and an average returns it.
    /// </summary>
    public byte HaloChildren;

    public int FirstUse;
    public int FirstRelease;
    public int FirstWork;

    /// <summary>How far into <see cref="StepPlan.Reads"/> the share has come.</summary>
    public int Read;

    /// <summary>The <see cref="FamilyWork.Cells"/> of any family.</summary>
    public ulong Cells;

    public ulong Leaves;
    public ulong Refined;

    /// <summary>
    /// The refined cells to average between two streams: <see cref="Tile.Exposed"/>, in whole strips.
    /// </summary>
    public ulong Exposed;

    /// <summary>Those of <see cref="Cells"/> that lie in an obstacle.</summary>
    public ulong Solid;

    /// <inheritdoc cref="Tile.Links"/>
    public (int First, int End) Links;

    /// <summary>Whether it streams cells at a face that is not periodic.</summary>
    public bool HasFluxes;

    /// <summary>If so, its place in <see cref="TreeFluxes"/>.</summary>
    public int FluxNumber;

    public Surroundings Surroundings;
    public TileFaces? Faces;

    /// <summary>For the work between streams.</summary>
    public Tile Tile;
}

/// <summary>A state that a share is done with after an operation.</summary>
/// <param name="Slot">The state.</param>
/// <param name="IsHalo">Whether its tile is of halo alone, so that no other share knows the buffer.</param>
/// <param name="Next">The operation's next one, or <see cref="None"/>.</param>
internal readonly record struct Release(int Slot, bool IsHalo, int Next)
{
    public const int None = -1;
}
