using MrLbm.Kernels;

namespace MrLbm.Mesh;

/// <summary>What a tile is to this rank, and to the others.</summary>
/// <param name="Owner">The rank that computes it.</param>
/// <param name="IsOwn">Whether that is this one.</param>
/// <param name="IsTouched">Whether this rank has any of the finest tiles in it.</param>
/// <param name="IsWhole">Whether it has them all.</param>
/// <param name="IsSeen">Whether the tile is in this rank's <see cref="View"/>.</param>
/// <param name="Viewers">The other ranks that have it in theirs, in order.</param>
/// <param name="Informed">Those, and the ranks that need to know no more than which of its cells are refined.</param>
internal readonly record struct TileRanks(
    int Owner, bool IsOwn, bool IsTouched, bool IsWhole, bool IsSeen, int[] Viewers, int[] Informed);

/// <summary>
/// The part of a tree that a rank keeps: on each level the tiles that it touches, and a margin. Those of them that
/// another rank owns are <i>ghosts</i>. The parent of a tile in the view is in it too.
/// </summary>
/// <remarks>
/// A stream reads one radius, and so do all predictions for it together. The halo in that ring depends on the refined
/// cells of one more.
/// </remarks>
internal sealed class View
{
    private readonly TileRanks inner;
    private readonly Index3 marginOfMasks;

    public View(Partition partition, IReadOnlyList<Tiling> tilings)
    {
        Partition = partition;
        var radius = tilings[0].Radius + tilings[0].Radius % 2;
        Margin = tilings.Select(tiling => tiling.TilesFor(radius)).Aggregate(Index3.Max);
        marginOfMasks = tilings.Select(tiling => tiling.TilesFor(2 * radius)).Aggregate(Index3.Max);
        var own = partition.Ranks.Rank;
        inner = new(own, IsOwn: true, IsTouched: true, IsWhole: true, IsSeen: true, Viewers: [], Informed: []);
    }

    public Partition Partition { get; }

    /// <summary>In tiles, on every level.</summary>
    public Index3 Margin { get; }

    public TileRanks Of(Tiling tiling, Index3 tile)
    {
        if (Partition.Ranks.IsAlone)
            return inner;
        var (own, owner) = (inner.Owner, Partition.OwnerOf(tiling.Level, tile));
        var informed = Partition.RanksAround(tiling, tile, marginOfMasks);
        if (informed.Length == 1 && owner == own)
            return inner;

        var around = marginOfMasks == Margin ? informed : Partition.RanksAround(tiling, tile, Margin);
        return new(
            owner, owner == own, Partition.Touches(tiling.Level, tile), Partition.HasWhole(tiling.Level, tile),
            around.Contains(own), Others(around), Others(informed));
    }

    private int[] Others(int[] ranks) => Array.FindAll(ranks, rank => rank != inner.Owner);
}
