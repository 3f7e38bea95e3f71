using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;

namespace MrLbm.Geometry;

/// <summary>Finds the fluid cells whose links may meet a surface. The cost follows the surfaces.</summary>
internal sealed class SurfaceSearch
{
    /// <summary>The cells along each axis that one job searches at most, unless there would be too many jobs.</summary>
    private const int PatchWidth = 32;

    private const int MostPatchesAlongAxis = 32;

    private readonly Grid grid;
    private readonly Solids solids;
    private readonly int reach;
    private readonly CellBox[] region;
    private readonly List<(Index3 Cell, int Body)> found = [];

    /// <summary>
    /// For each box from the patch down to the present one, the bodies whose surface may pass near it.
    /// </summary>
    private readonly List<int> candidates = [];

    private SurfaceSearch(Grid grid, Solids solids, int reach, CellBox[] region) =>
        (this.grid, this.solids, this.reach, this.region) = (grid, solids, reach, region);

    /// <summary>
    /// Each fluid cell of a region with each body whose surface may pass within some cells of it, inside the domain.
    /// They are in the order of the cells, and then of the bodies.
    /// </summary>
    public static (Index3 Cell, int Body)[] Run(Grid grid, Solids solids, int reach, CellBox[] region, Team team)
    {
        if (solids.Bodies.Length == 0)
            return [];

        var extent = Index3.Of(axis => Math.Max(PatchWidth, grid.Finest[axis] / MostPatchesAlongAxis));
        var patches = (grid.Finest - new Index3(1, 1, 1)) / extent + new Index3(1, 1, 1);
        var searches = new SurfaceSearch[team.Size];
        team.For((int)patches.Volume, (item, worker) =>
        {
            var search = searches[worker] ??= new(grid, solids, reach, region);
            search.candidates.Clear();
            search.candidates.AddRange(Enumerable.Range(0, solids.Bodies.Length));
            search.Subdivide(CellBox.OfTile(patches.Unflatten(item), extent).Intersect(CellBox.Of(grid.Finest)), 0);
        });

        (Index3 Cell, int Body)[] all = [.. searches.SelectMany(search => search?.found ?? [])];
        var keys = Array.ConvertAll(all, pair => grid.Finest.Flatten(pair.Cell) * solids.Bodies.Length + pair.Body);
        Array.Sort(keys, all);
        return all;
    }

    private bool Meets(CellBox box)
    {
        foreach (var part in region)
        {
            if (!part.Intersect(box).IsEmpty)
                return true;
        }

        return false;
    }

    private void Subdivide(CellBox box, int inherited)
    {
        var (own, around) = (candidates.Count, box.Around(grid, reach));
        var isCell = box.First == box.Last;
        if (!Meets(box) || (isCell && solids.Contains(box.First)))
            return;

        for (var i = inherited; i < own; i++)
        {
            if (solids.Bodies[candidates[i]].MayHaveSurfaceIn(around))
                candidates.Add(candidates[i]);
        }

        if (isCell)
        {
            for (var i = own; i < candidates.Count; i++)
                found.Add((box.First, candidates[i]));
        }
        else if (candidates.Count > own)
        {
            var (low, high) = box.Halves();
            Subdivide(low, own);
            Subdivide(high, own);
        }

        candidates.RemoveRange(own, candidates.Count - own);
    }
}
