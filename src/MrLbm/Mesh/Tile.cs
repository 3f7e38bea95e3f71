using System.Runtime.CompilerServices;
using MrLbm.Kernels;

namespace MrLbm.Mesh;

/// <summary>64 cells of one level: their populations, their place in the tree, and sets of them as bit masks.</summary>
internal sealed unsafe class Tile(int neighbourCount)
{
    /// <summary>The cells that belong to the tree.</summary>
    public ulong Exists;

    /// <summary>The cells that have children.</summary>
    public ulong Refined;

    /// <summary>The cells that the last adaptation refined.</summary>
    public ulong NewlyRefined;

    /// <summary>The cells that the stream computes: the tree's, and those near enough to feel its details.</summary>
    public ulong Streamed;

    /// <summary>The cells that hold a value during the stream: the tree's, and their halo.</summary>
    public ulong Stored;

    /// <summary>The cells whose children are streamed, and whose own result is the average of these.</summary>
    public ulong Covered;

    /// <summary>The cells whose children the stream reads. If not refined, their children are the halo.</summary>
    public ulong Read;

    /// <summary>The refined cells whose children's details reach the threshold.</summary>
    public ulong Kept;

    /// <summary>Those of <see cref="Kept"/> whose details are so large that their children are refined too.</summary>
    public ulong Sharp;

    /// <summary>The cells that the next finer level needs refined.</summary>
    public ulong Required;

    /// <summary>The mask being dilated, and the one that takes the result.</summary>
    public InlineArray2<ulong> Work;

    /// <summary>What the faces and obstacles ask of these cells, at every step alike.</summary>
    public TileDemands Demands;

    /// <summary>How far the prediction of the halo among the children is, in this step.</summary>
    public volatile HaloState Halo;

    public Index3 Position;
    public int Level;
    public Tile? Parent;
    public InlineArray8<Tile?> Children;

    /// <summary>The tiles below and above along x, then y, then z.</summary>
    public InlineArray6<Tile?> Adjacent;

    /// <summary>The tiles in the subtree, this one included.</summary>
    public int Weight;

    /// <summary>During a walk, the children that a tile of the crown still waits for. Else 0.</summary>
    public int ChildrenLeft;

    /// <summary>The adaptations since the tile was last needed.</summary>
    public int Idle;

    /// <summary>Where the populations that faces and obstacles set in this tile are listed.</summary>
    public (int First, int End) Links;

    private InlineArray2<nint> buffers;
    private int existingNeighbours;
    private int doneNeighbours;

    /// <summary>The tile at each of <see cref="Tiling.NeighbourOffsets"/>. This one is among them.</summary>
    public Tile?[] Neighbours { get; } = new Tile?[neighbourCount];

    public ulong Leaves => Exists & ~Refined;

    /// <summary>The populations of <see cref="Tree.Current"/> or, during the stream, <see cref="Tree.Next"/>.</summary>
    public double* this[int buffer]
    {
        get => (double*)buffers[buffer & 1];
        set => buffers[buffer & 1] = (nint)value;
    }

    /// <summary>Makes the object a new, empty tile.</summary>
    public void Reset(int level, Index3 position, Tile? parent)
    {
        (Level, Position, Parent, Weight, Idle, Links) = (level, position, parent, 1, 0, default);
        Exists = Refined = NewlyRefined = Streamed = Stored = Covered = Read = Kept = Sharp = Required = 0;
        (Work, Children, Adjacent, existingNeighbours) = (default, default, default, 0);
        Array.Clear(Neighbours);
    }

    public void SetNeighbour(int index, Tile? neighbour)
    {
        existingNeighbours += (neighbour is null ? 0 : 1) - (Neighbours[index] is null ? 0 : 1);
        Neighbours[index] = neighbour;
    }

    /// <summary>Counts one of <see cref="Neighbours"/> as done with this step's stream.</summary>
    /// <param name="isShared">Whether other threads count too.</param>
    /// <returns>Whether it was the last.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool CountDoneNeighbour(bool isShared)
    {
        if ((isShared ? Interlocked.Increment(ref doneNeighbours) : ++doneNeighbours) < existingNeighbours)
            return false;
        doneNeighbours = 0;
        return true;
    }

    /// <summary>Is true for one caller, who must then predict the halo.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryClaimHalo() => Halo == HaloState.Due &&
        Interlocked.CompareExchange(ref Halo, HaloState.Claimed, HaloState.Due) == HaloState.Due;
}

internal enum HaloState
{
    Done,
    Due,
    Claimed,
}

/// <summary>The cells of a tile that faces and obstacles have a claim on.</summary>
/// <param name="Solid">They lie in an obstacle.</param>
/// <param name="Pinned">They stay refined.</param>
/// <param name="Ignored">Their details come from a solid, and count for nothing.</param>
/// <param name="Covered">Their children are streamed, so that a face's rule can act on the finest level.</param>
/// <param name="Read">Their children are read for that.</param>
internal readonly record struct TileDemands(ulong Solid, ulong Pinned, ulong Ignored, ulong Covered, ulong Read);
