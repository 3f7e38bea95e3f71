using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Kernels;

namespace MrLbm.Mesh;

/// <summary>64 cells of one level: their populations, their place in the tree, and sets of them as bit masks.</summary>
internal sealed unsafe class Tile(int number, int neighbourCount)
{
    /// <summary>How many tiles early a loop should <see cref="Fetch"/> them.</summary>
    public const int FetchLead = 4;

    /// <summary>The cells that belong to the tree.</summary>
    public ulong Exists;

    /// <summary>The cells that have children.</summary>
    public ulong Refined;

    /// <summary>The refined cells that the last adaptation chose before it rounded them.</summary>
    public ulong Chosen;

    /// <summary>The cells that the last adaptation refined.</summary>
    public ulong NewlyRefined;

    /// <summary>
    /// The refined cells that the stream reads, and those that these are averaged from. The others lie deep under a
    /// finer level, and need no value from one stream to the next.
    /// </summary>
    public ulong Exposed;

    /// <summary>The cells that the stream computes: the tree's, and those near enough to feel its details.</summary>
    public ulong Streamed;

    /// <summary>The cells that hold a value during the stream: the tree's, and their halo.</summary>
    public ulong Stored;

    /// <summary>The cells whose children are streamed, and whose own result is the average of these.</summary>
    public ulong Covered;

    /// <summary>The cells whose children the stream reads. If not refined, their children are the halo.</summary>
    public ulong Read;

    /// <summary><see cref="Covered"/> for each family of populations. That is their union.</summary>
    public InlineArray3<ulong> CoveredIn;

    /// <summary>The same for <see cref="Read"/>.</summary>
    public InlineArray3<ulong> ReadIn;

    /// <summary>With several ranks: the stored cells that the stream of this rank's tiles depends on.</summary>
    public ulong Needed;

    /// <summary>The refined cells whose children's details reach the threshold.</summary>
    public ulong Kept;

    /// <summary>Those of <see cref="Kept"/> whose details are so large that their children are refined too.</summary>
    public ulong Sharp;

    /// <summary>Those whose details are so large that they must not outrun the mesh.</summary>
    public ulong Steep;

    /// <summary>The leaves where a face's rule acts on the flow.</summary>
    public ulong Acting;

    /// <summary>The cells that the next finer level needs refined.</summary>
    public ulong Required;

    /// <summary>What the faces and obstacles ask of these cells, at every step alike.</summary>
    public TileDemands Demands;

    public TileRanks Ranks;

    /// <summary>The cells that lie in the domain.</summary>
    public ulong Inside;

    public Index3 Position;
    public int Level;
    public Tile? Parent;
    public InlineArray8<Tile?> Children;

    /// <summary>The tiles in the subtree, this one included.</summary>
    public int Weight;

    /// <summary>The adaptations since the tile was last needed.</summary>
    public int Idle;

    /// <summary>Where the obstacles' links into this tile are listed.</summary>
    public (int First, int End) Links;

    /// <summary>The tile's place in the plan of a step.</summary>
    public PlanMarks Plan;

    private InlineArray2<nint> buffers;

    /// <summary>The tile at each of <see cref="Tiling.NeighbourOffsets"/>. This one is among them.</summary>
    public Tile?[] Neighbours { get; } = new Tile?[neighbourCount];

    /// <summary>Tells it from the other tiles of its level.</summary>
    public int Number => number;

    public ulong Leaves => Exists & ~Refined;

    /// <summary>
    /// The populations of <see cref="Tree.Current"/> or <see cref="Tree.Next"/>. Null in a tile of halo alone.
    /// </summary>
    public byte* this[int buffer]
    {
        get => (byte*)buffers[buffer & 1];
        set => buffers[buffer & 1] = (nint)value;
    }

    /// <summary>The next tile along an axis, in the direction 1 or -1.</summary>
    public Tile? Beside(Tiling tiling, int axis, int direction) =>
        Neighbours[Neighbours.Length / 2 + direction * tiling.NeighbourStride[axis]];

    /// <summary>The cells where a family of populations takes the stream of this level, and not an average.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong StreamedIn(int family, TileShape shape) => ~CoveredIn[family] &
        (Streamed == Exists ? Exists : shape.Split(Parent!.CoveredIn[family], TileShape.ChildNumber(Position)));

    /// <summary>Those where any of some families does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong StreamedInAny(int families, TileShape shape)
    {
        var cells = 0UL;
        for (var family = 0; family < families; family++)
            cells |= StreamedIn(family, shape);
        return cells;
    }

    /// <summary>Asks for the cache lines of the object, which are about seven.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Fetch(Tile? tile) => Processor.PrefetchObject(tile, 7 * NativeBlock.CacheLineBytes);

    /// <summary>Makes the object a new, empty tile.</summary>
    public void Reset(int level, Index3 position, Tile? parent)
    {
        (Level, Position, Parent, Weight, Idle, Links) = (level, position, parent, 1, 0, default);
        Exists = Refined = NewlyRefined = Exposed = Streamed = Stored = Covered = Read = 0;
        Chosen = Kept = Sharp = Steep = Acting = Required = Needed = 0;
        (Children, Plan, buffers) = (default, default, default);
        (CoveredIn, ReadIn) = (default, default);
        Array.Clear(Neighbours);
    }
}

/// <summary>What a planner notes on a tile.</summary>
internal struct PlanMarks
{
    /// <summary>The last share that reads the tile.</summary>
    public long Read;

    /// <summary>Where that share finds the tile's state.</summary>
    public int Slot;

    /// <summary>Where the parent finds the result of its stream.</summary>
    public int ResultSlot;
}

/// <summary>The cells of a tile that faces and obstacles have a claim on.</summary>
/// <param name="Solid">They lie in an obstacle.</param>
/// <param name="Pinned">They stay refined.</param>
/// <param name="Ignored">Their details come from a solid, and count for nothing.</param>
/// <param name="AtFaces">Links through a face with a rule enter them.</param>
/// <param name="HasFluxes">Whether the tile lies at any face that is not periodic.</param>
internal readonly record struct TileDemands(ulong Solid, ulong Pinned, ulong Ignored, ulong AtFaces, bool HasFluxes);
