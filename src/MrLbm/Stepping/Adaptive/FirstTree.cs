using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;
using MrLbm.Multiresolution;

namespace MrLbm.Stepping.Adaptive;

/// <summary>
/// The first adaptation, which starts from the full tree without ever holding it. One sweep of the initial state finds
/// the details that choose the tree, and a second one fills that tree.
/// </summary>
internal sealed unsafe class FirstTree(Workspace space, Tree tree, InitialState[] samplers)
{
    private const int TilesPerCall = InitialState.MaxRows / TileShape.Rows;

    private readonly Grid grid = tree.Grid;
    private readonly HashSet<Slab> measured = [];
    private readonly HashSet<Slab> neighbours = [];

    /// <summary>Sets <see cref="Tile.Kept"/> and <see cref="Tile.Sharp"/>, on tiles that it adds as needed.</summary>
    public void MeasureDetails()
    {
        using var slabs = new Slabs(space);
        slabs.Ascend(slab => Sample(slabs, slab), _ =>
        {
            foreach (var slab in slabs.Held)
            {
                if (!IsMeasured(slab) && Around(slabs, slab).All(slabs.Has))
                    Measure(slabs, slab);
            }

            foreach (var slab in slabs.Held)
            {
                var isChildDone = slab.Level == grid.MinLevel || IsMeasured(new(slab.Level - 1, slab.Index / 2));
                if (isChildDone && Around(slabs, slab).All(IsMeasured))
                    slabs.Release(slab);
            }
        });
    }

    /// <summary>Gives each cell of the tree the average of the initial state over it.</summary>
    public void FillTree()
    {
        using var slabs = new Slabs(space);
        slabs.Ascend(slab => Sample(slabs, slab), slab => slabs.Deliver(slab, tree, tree.Current));
    }

    private bool IsMeasured(Slab slab) => slab.Level == grid.MaxLevel || measured.Contains(slab);

    private HashSet<Slab> Around(Slabs slabs, Slab slab)
    {
        neighbours.Clear();
        slabs.AddNeighbours(slab, neighbours);
        return neighbours;
    }

    private void Sample(Slabs slabs, Slab slab)
    {
        var (count, tileSize, shape) = (slabs.TileCount(slab), space.Tilings[0].TileSize, space.Shape);
        Index3[] rowStarts = [.. Enumerable.Range(0, TileShape.Rows).Select(row => shape.CellAt(row * Row.Length))];
        space.Model.Team.For((count + TilesPerCall - 1) / TilesPerCall, (call, worker) =>
        {
            var (first, tiles) = (call * TilesPerCall, Math.Min(TilesPerCall, count - call * TilesPerCall));
            Span<Index3> rows = stackalloc Index3[tiles * TileShape.Rows];
            for (var tile = 0; tile < tiles; tile++)
            {
                var corner = slabs.TileAt(slab, first + tile) * shape.Extent;
                for (var row = 0; row < TileShape.Rows; row++)
                    rows[tile * TileShape.Rows + row] = corner + rowStarts[row];
            }

            samplers[worker].Sample(rows, new(slabs.StartOf(slab) + (long)first * tileSize, tiles * tileSize));
        });
    }

    private void Measure(Slabs slabs, Slab slab)
    {
        var (level, found) = (slab.Level, new Details[slabs.TileCount(slab)]);
        space.Model.Team.For(found.Length, grain: 8, job: (item, worker) =>
        {
            var tile = slabs.TileAt(slab, item);
            found[item] = space.Transfer.Measure(
                slabs.Open(level, tile, worker),
                space.TilingAt(level).Inside(tile),
                slabs.ChildrenOf(level, tile),
                space.ThresholdsBelow(level));
        });

        for (var item = 0; item < found.Length; item++)
        {
            if (found[item].Kept != 0)
                Record(tree.Ensure(level, slabs.TileAt(slab, item)), found[item]);
        }

        measured.Add(slab);
        space.Model.RequireMemory(tree.Bytes);
    }

    private void Record(Tile tile, Details details)
    {
        (tile.Kept, tile.Sharp) = (details.Kept & ~tile.Demands.Ignored, details.Sharp & ~tile.Demands.Ignored);
        for (var child = 0; child < space.Shape.ChildCount; child++)
        {
            if ((tile.Sharp & space.Shape.Region(child)) != 0)
                tree.Ensure(tile.Level + 1, TileShape.ChildTile(tile.Position, child));
        }
    }
}
