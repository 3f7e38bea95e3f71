using MrLbm.Hardware;
using MrLbm.Kernels;

namespace MrLbm.Mesh;

/// <summary>
/// Divides the finest tiles among the ranks. A coarser tile or cell belongs to the rank of its first finest tile, and
/// <i>touches</i> every rank that has one of them. So each rank knows the owner of anything, without the mesh.
/// </summary>
internal abstract class Partition
{
    private readonly Grid grid;

    protected Partition(Grid grid, Communicator ranks)
    {
        (this.grid, Ranks, Extent) = (grid, ranks, TileShape.ExtentIn(grid.Dimension));
        LastTile = (grid.Finest - new Index3(1, 1, 1)) / Extent;
    }

    public Communicator Ranks { get; }

    /// <summary>The cells of a tile along each axis.</summary>
    protected Index3 Extent { get; }

    protected Index3 LastTile { get; }

    public int OwnerOf(int level, Index3 tile) => OwnerOf(FirstIn(level, tile));

    public int OwnerOfCell(int level, Index3 cell) => OwnerOf(FirstIn(level, cell) / Extent);

    public bool OwnsCell(int level, Index3 cell) => Ranks.IsAlone || OwnerOfCell(level, cell) == Ranks.Rank;

    /// <summary>Whether this rank has any of a tile.</summary>
    public bool Touches(int level, Index3 tile) => Ranks.IsAlone || MayTouch(FirstIn(level, tile), LastIn(level, tile));

    /// <summary>Whether it has all of it.</summary>
    public bool HasWhole(int level, Index3 tile) => Ranks.IsAlone || SoleOwner(level, tile, tile) == Ranks.Rank;

    /// <summary>Whether it has all of a tile, and of those within a margin of it.</summary>
    public bool HasAround(Tiling tiling, Index3 tile, Index3 margin) =>
        Ranks.IsAlone || (HasWhole(tiling.Level, tile) && RanksAround(tiling, tile, margin).Length == 1);

    /// <summary>The ranks that touch a tile, or one within a margin of it, in order.</summary>
    public int[] RanksAround(Tiling tiling, Index3 tile, Index3 margin)
    {
        var end = tiling.Tiles - new Index3(1, 1, 1);
        var (first, last) = (Index3.Max(tile - margin, default), Index3.Min(tile + margin, end));
        var wraps = Index3.Of(axis => grid.IsPeriodic(axis) && last[axis] - first[axis] < 2 * margin[axis] ? 1 : 0);
        if (wraps == default && SoleOwner(tiling.Level, first, last) is { } owner)
            return [owner];

        var ranks = new HashSet<int>();
        foreach (var turns in Index3.Range(-wraps, wraps))
        {
            var image = tile + turns * tiling.Tiles;
            (first, last) = (Index3.Max(image - margin, default), Index3.Min(image + margin, end));
            if (Index3.Min(first, last) == first)
                AddRanksOfTiles(tiling.Level, first, last, ranks);
        }

        int[] sorted = [.. ranks];
        Array.Sort(sorted);
        return sorted;
    }

    /// <summary>The tiles of a level that this rank touches. It takes no longer where the others have more.</summary>
    public List<Index3> Touched(Tiling tiling)
    {
        var tiles = new List<Index3>();
        Search(default, tiling.Tiles - new Index3(1, 1, 1));
        return tiles;

        void Search(Index3 first, Index3 last)
        {
            if (!MayTouch(FirstIn(tiling.Level, first), LastIn(tiling.Level, last)))
                return;
            if (first == last || SoleOwner(tiling.Level, first, last) == Ranks.Rank)
            {
                tiles.AddRange(Index3.Range(first, last));
                return;
            }

            var (axis, middle) = CutOf(first, last);
            Search(first, last.With(axis, middle));
            Search(first.With(axis, middle + 1), last);
        }
    }

    /// <summary>The first finest tile within a tile, or cell within a cell.</summary>
    public Index3 FirstIn(int level, Index3 index) => index << (grid.MaxLevel - level);

    /// <summary>Where the first and the last finest tile of a box have one owner, all between must have it.</summary>
    protected abstract int OwnerOf(Index3 finestTile);

    /// <summary>Whether this rank may have some of a box of finest tiles. For those of one tile it is exact.</summary>
    protected abstract bool MayTouch(Index3 first, Index3 last);

    /// <summary>Adds the ranks for which <see cref="MayTouch"/> holds.</summary>
    protected abstract void AddRanks(Index3 first, Index3 last, HashSet<int> ranks);

    /// <summary>Halves a box where Morton's order does. The lower half ends at the middle.</summary>
    private static (int Axis, int Middle) CutOf(Index3 first, Index3 last)
    {
        var axis = Morton.DecidingAxis(first, last);
        var bit = int.Log2(first[axis] ^ last[axis]);
        return (axis, (last[axis] >> bit << bit) - 1);
    }

    private void AddRanksOfTiles(int level, Index3 first, Index3 last, HashSet<int> ranks)
    {
        if (SoleOwner(level, first, last) is { } owner)
        {
            ranks.Add(owner);
        }
        else if (first == last)
        {
            AddRanks(FirstIn(level, first), LastIn(level, last), ranks);
        }
        else
        {
            var (axis, middle) = CutOf(first, last);
            AddRanksOfTiles(level, first, last.With(axis, middle), ranks);
            AddRanksOfTiles(level, first.With(axis, middle + 1), last, ranks);
        }
    }

    private Index3 LastIn(int level, Index3 tile) =>
        Index3.Min(FirstIn(level, tile) + grid.OnAxes((1 << (grid.MaxLevel - level)) - 1), LastTile);

    private int? SoleOwner(int level, Index3 first, Index3 last) =>
        OwnerOf(level, first) is var owner && owner == OwnerOf(LastIn(level, last)) ? owner : null;
}
