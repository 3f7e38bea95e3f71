using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;
using MrLbm.Multiresolution;

namespace MrLbm.Stepping.Adaptive;

/// <summary>
/// The first adaptation, which starts from the full tree without ever holding it. One sweep of the state finds the
/// details that choose the tree, and a second one fills that tree. Both leave out the <see cref="QuietTiles"/>.
/// </summary>
/// <param name="space">The levels and their operators.</param>
/// <param name="tree">The tree to build.</param>
/// <param name="sources">The state, once for each worker.</param>
internal sealed unsafe class FirstTree(Workspace space, Tree tree, IReadOnlyList<IFinestSource> sources)
{
    private readonly Grid grid = tree.Grid;
    private readonly HashSet<Slab> neighbours = [];
    private readonly List<(int Level, Index3 Tile)> atBorder = [];

    /// <summary>
    /// Whether a rank can sample the state beyond its box. If not, the tree must be divided into boxes.
    /// </summary>
    public bool IsKnownEverywhere { get; init; } = true;

    public Ranges FindRanges() => FinestRanges.Of(space.Model, sources);

    /// <summary>
    /// Adds to <see cref="Tile.Kept"/> and <see cref="Tile.Sharp"/>, on tiles that it adds as needed.
    /// </summary>
    public void MeasureDetails()
    {
        using var sweep = new SparseSweep(space, space.Model.Boxes, sources);
        var measured = new HashSet<Slab>();
        sweep.Ascend(_ =>
        {
            foreach (var slab in sweep.Held)
            {
                if (!IsDone(slab) && Around(sweep, slab).All(sweep.HasPassed))
                {
                    Measure(sweep, slab);
                    measured.Add(slab);
                }
            }

            foreach (var slab in sweep.Held)
            {
                var isParentDone = slab.Level == grid.MinLevel || IsDone(new(slab.Level - 1, slab.Index / 2));
                if (isParentDone && (slab.Level == grid.MaxLevel || Around(sweep, slab).All(IsDone)))
                    sweep.Release(slab);
            }
        });
        if (!tree.Ranks.IsAlone)
            MeasureBorder(sweep.Border);

        // A slab that was passed and is not held has been measured, or is all quiet.
        bool IsDone(Slab slab) => sweep.HasPassed(slab) &&
            (slab.Level == grid.MaxLevel || measured.Contains(slab) || !sweep.Held.Contains(slab));
    }

    /// <summary>Gives each cell of the tree the average of the state over it.</summary>
    public void FillTree()
    {
        using var sweep = new SparseSweep(space, tree.Partition, sources);
        var filled = new HashSet<Tile>();
        sweep.Ascend(slab =>
        {
            foreach (var (item, position) in sweep.Held.Contains(slab) ? sweep[slab].Tiles.Index() : [])
                Deliver(slab.Level, position, sweep[slab][item], filled);
            sweep.Release(new(slab.Level + 1, 2 * slab.Index));
            sweep.Release(new(slab.Level + 1, 2 * slab.Index + 1));
            if (slab.Level == grid.MinLevel)
                sweep.Release(slab);
        });

        foreach (var (level, position) in sweep.Border.Shared)
            Deliver(level, position, sweep.Border[level, position], filled);

        List<Tile> quiet =
            [.. tree.DepthFirst().Where(tile => tile is { Exists: not 0, Ranks.IsOwn: true }).Except(filled)];
        space.Model.Team.For(quiet.Count, grain: 8, job: (item, worker) =>
            sweep.FillQuiet(quiet[item].Level, quiet[item].Position, quiet[item][tree.Current], worker));
    }

    private HashSet<Slab> Around(SlabLayout layout, Slab slab)
    {
        neighbours.Clear();
        layout.AddNeighbours(slab, neighbours);
        return neighbours;
    }

    private void Measure(SparseSweep sweep, Slab slab)
    {
        var level = slab.Level;
        var tiles = sweep[slab].Tiles.FindAll(tile => !sweep.Border.IsAtBorder(level, tile));
        if (tiles.Count < sweep[slab].Tiles.Count)
            atBorder.AddRange(sweep[slab].Tiles.Except(tiles).Select(tile => (level, tile)));
        var found = new Details[tiles.Count];
        space.Model.Team.For(found.Length, grain: 8, job: (item, worker) =>
        {
            var window = sweep.Open(level, tiles[item], worker, out var children);
            found[item] = space.Transfer.Measure(
                window, space.TilingAt(level).Inside(tiles[item]), children, space.Criterion.Below(level));
        });

        for (var item = 0; item < found.Length; item++)
        {
            if (found[item].Kept != 0)
                Record(tree.Ensure(level, tiles[item]), found[item]);
        }

        space.Model.Memory.Require(tree.Bytes, held: tree.Pool.Bytes);
    }

    private void MeasureBorder(SweepBorder border)
    {
        atBorder.AddRange(border.Shared);
        border.FetchAround(atBorder);
        var window = space.Windows[0];
        foreach (var (level, tile) in atBorder)
        {
            var tiling = space.TilingAt(level);
            foreach (var (i, offset) in tiling.NeighbourOffsets.Index())
                window.Neighbours[i] = tiling.Neighbour(tile, offset) is { } other ? border[level, other] : null;
            window.Open(space.ForPrediction(level, tile));
            var found = space.Transfer.Measure(
                window, tiling.Inside(tile), border.ChildrenOf(level, tile), space.Criterion.Below(level));
            if (found.Kept != 0)
                Record(tree.Ensure(level, tile), found);
        }
    }

    private void Record(Tile tile, Details details)
    {
        tile.Kept |= details.Kept & ~tile.Demands.Ignored;
        tile.Sharp |= details.Sharp & ~tile.Demands.Ignored;
        for (var child = 0; child < space.Shape.ChildCount; child++)
        {
            if ((tile.Sharp & space.Shape.Region(child)) != 0)
                tree.Ensure(tile.Level + 1, TileShape.ChildTile(tile.Position, child));
        }
    }

    private void Deliver(int level, Index3 position, byte* data, HashSet<Tile> filled)
    {
        if (tree[level].Find(position) is not { Exists: not 0 } tile)
            return;
        space.Copy(data, tile[tree.Current]);
        filled.Add(tile);
    }
}
