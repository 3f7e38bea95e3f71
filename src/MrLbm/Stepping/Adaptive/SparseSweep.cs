using MrLbm.Geometry;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Adaptive;

/// <summary>
/// One pass over this rank's part of the full tree of a state, slab by slab. It descends only into the tiles that are
/// not quiet, and holds those of a few slabs at a time.
/// </summary>
internal sealed unsafe class SparseSweep(Workspace space, Partition partition, IReadOnlyList<IFinestSource> sources)
    : SlabLayout(space), IDisposable
{
    private const int TilesPerSample = InitialState.MaxRows / TileShape.Rows;

    private readonly Workspace space = space;
    private readonly Grid grid = space.Model.Grid;
    private readonly QuietTiles[] quiet = [.. sources.Select(source => new QuietTiles(space, source))];
    private readonly double[][] samples =
        space.Model.PerWorker(() => new double[InitialState.MaxRows * space.Model.RowSize]);

    private readonly Dictionary<Slab, SparseSlab> held = [];
    private readonly Stack<NativeBlock> spare = [];

    /// <summary>For each level, the slabs that the sweep has left behind.</summary>
    private readonly long[] passed = new long[space.Model.Grid.MaxLevel + 1];

    /// <summary>The slabs that have values. They may be released while this is enumerated.</summary>
    public Dictionary<Slab, SparseSlab>.KeyCollection Held => held.Keys;

    /// <summary>What the sweep leaves to the ranks together.</summary>
    public SweepBorder Border => field ??= new(space, partition, quiet[0].Fill);

    public SparseSlab this[Slab slab] => held[slab];

    /// <summary>Whether a slab has been built, or found to be all quiet.</summary>
    public bool HasPassed(Slab slab) => slab.Index < passed[slab.Level];

    /// <summary>Builds the slabs: the finest ones in order, and each other as soon as its children stand.</summary>
    /// <param name="onPassed">Is told of each slab that is built or skipped, and releases those it has used.</param>
    public void Ascend(Action<Slab> onPassed)
    {
        var roots = partition.Touched(space.Tilings[0]).ToLookup(tile => SlabOf(grid.MinLevel, tile).Index);
        for (var index = 0; index < CountAt(grid.MinLevel); index++)
            Build(new(grid.MinLevel, index), [.. roots[index]], onPassed);
        if (!partition.Ranks.IsAlone)
            Border.Complete();
    }

    public void Release(Slab slab)
    {
        held.Remove(slab, out var released);
        foreach (var chunk in released?.Chunks ?? [])
            spare.Push(chunk);
    }

    /// <summary>Opens a worker's window on a tile, and finds its children. Both hold until its next call.</summary>
    public Window Open(int level, Index3 tile, int worker, out ChildData children)
    {
        children = ChildrenOf(level, tile, worker);
        var (tiling, window) = (space.TilingAt(level), space.Windows[worker]);
        var offsets = tiling.NeighbourOffsets;
        for (var i = 0; i < offsets.Length; i++)
            window.Neighbours[i] = tiling.Neighbour(tile, offsets[i]) is { } other ? Find(level, other, worker) : null;
        window.Open(space.ForPrediction(level, tile));
        return window;
    }

    /// <inheritdoc cref="QuietTiles.Fill"/>
    public void FillQuiet(int level, Index3 tile, byte* data, int worker) => quiet[worker].Fill(level, tile, data);

    public void Dispose()
    {
        Border.Dispose();
        Array.ForEach(quiet, tiles => tiles.Dispose());
        foreach (var chunk in held.Values.SelectMany(slab => slab.Chunks).Concat(spare))
            chunk.Dispose();
    }

    /// <param name="slab">The next one of its level.</param>
    /// <param name="candidates">Those of its tiles whose parent is not quiet.</param>
    /// <param name="onPassed">See <see cref="Ascend"/>.</param>
    private void Build(Slab slab, List<Index3> candidates, Action<Slab> onPassed)
    {
        var tiles = WithoutQuiet(slab.Level, candidates);
        if (tiles.Count > 0 && slab.Level < grid.MaxLevel)
        {
            for (var index = 2 * slab.Index; index < Math.Min(2 * slab.Index + 2, CountAt(slab.Level + 1)); index++)
            {
                var child = new Slab(slab.Level + 1, index);
                Build(child, ChildrenIn(child, tiles), onPassed);
            }
        }

        Compute(slab, tiles);
        for (var level = slab.Level; level <= grid.MaxLevel; level++)
            passed[level] = (slab.Index + 1L) << (level - slab.Level);
        onPassed(slab);
    }

    private void Compute(Slab slab, List<Index3> touched)
    {
        var tiles = touched.FindAll(tile => partition.HasWhole(slab.Level, tile));
        foreach (var tile in tiles.Count < touched.Count ? touched.Except(tiles) : [])
            Border.Skip(slab.Level, tile);
        if (tiles.Count == 0)
            return;
        var values = Acquire(slab, tiles);
        if (slab.Level == grid.MaxLevel)
            Sample(values);
        else
            Project(values);
        for (var item = 0; item < tiles.Count && !partition.Ranks.IsAlone; item++)
            Border.Keep(slab.Level, tiles[item], values[item]);
    }

    private List<Index3> WithoutQuiet(int level, List<Index3> tiles)
    {
        var isQuiet = new bool[tiles.Count];
        space.Model.Team.For(
            tiles.Count, (item, worker) => isQuiet[item] = quiet[worker].IsQuiet(level, tiles[item]), grain: 32);
        return [.. tiles.Where((_, item) => !isQuiet[item])];
    }

    private List<Index3> ChildrenIn(Slab slab, List<Index3> parents)
    {
        var (children, all) = (new List<Index3>(), space.TilingAt(slab.Level).Tiles);
        foreach (var parent in parents)
        {
            for (var number = 0; number < space.Shape.ChildCount; number++)
            {
                var child = TileShape.ChildTile(parent, number);
                if (all.Contains(child) && SlabOf(slab.Level, child) == slab && partition.Touches(slab.Level, child))
                    children.Add(child);
            }
        }

        return children;
    }

    private SparseSlab Acquire(Slab slab, List<Index3> tiles)
    {
        var (heldTiles, tileBytes) = (held.Values.Sum(other => (double)other.Tiles.Count), space.TileBytes);
        space.Model.Memory.Require((heldTiles + tiles.Count) * tileBytes, held: heldTiles * tileBytes);
        var chunks = new NativeBlock[(tiles.Count + SparseSlab.TilesPerChunk - 1) / SparseSlab.TilesPerChunk];
        for (var i = 0; i < chunks.Length; i++)
            chunks[i] = spare.TryPop(out var chunk) ? chunk : new((long)SparseSlab.TilesPerChunk * tileBytes);
        return held[slab] = new(slab, tiles, chunks, tileBytes);
    }

    /// <summary>A row beyond the domain repeats the last one inside.</summary>
    private void Sample(SparseSlab slab)
    {
        var (count, shape) = (slab.Tiles.Count, space.Shape);
        var last = CellBox.Of(grid.Finest).Last;
        var lastRow = last.Lane(-(last.X % Row.Length));
        Index3[] rowStarts = [.. Enumerable.Range(0, TileShape.Rows).Select(row => shape.CellAt(row * Row.Length))];
        space.Model.Team.For((count + TilesPerSample - 1) / TilesPerSample, (call, worker) =>
        {
            var first = call * TilesPerSample;
            var tiles = Math.Min(TilesPerSample, count - first);
            Span<Index3> rows = stackalloc Index3[tiles * TileShape.Rows];
            for (var row = 0; row < rows.Length; row++)
            {
                var corner = slab.Tiles[first + row / TileShape.Rows] * shape.Extent;
                var (x, y, z) = corner + rowStarts[row % TileShape.Rows];
                rows[row] = new(Math.Min(x, lastRow.X), Math.Min(y, lastRow.Y), Math.Min(z, lastRow.Z));
            }

            var populations = samples[worker].AsSpan(0, rows.Length * space.Model.RowSize);
            sources[worker].Sample(rows, populations);
            space.Model.Form.WriteRows(slab[first], populations);
        });
    }

    private void Project(SparseSlab slab)
    {
        var level = slab.Slab.Level;
        space.Model.Team.For(slab.Tiles.Count, grain: 8, job: (item, worker) =>
        {
            var tile = slab.Tiles[item];
            var parents = space.TilingAt(level).Inside(tile);
            space.Transfer.Project(slab[item], parents, ChildrenOf(level, tile, worker), space.Windows[worker].Ahead);
        });
    }

    private ChildData ChildrenOf(int level, Index3 tile, int worker)
    {
        quiet[worker].TakeBack();
        var children = default(ChildData);
        for (var number = 0; number < space.Shape.ChildCount; number++)
        {
            var child = TileShape.ChildTile(tile, number);
            if (space.TilingAt(level + 1).Tiles.Contains(child))
                children[number] = (nint)Find(level + 1, child, worker);
        }

        return children;
    }

    /// <summary>The values of a tile whose slab has been passed, and not released.</summary>
    private byte* Find(int level, Index3 tile, int worker)
    {
        var data = held.TryGetValue(SlabOf(level, tile), out var slab) ? slab.Find(tile) : null;
        return data is not null ? data : quiet[worker].Lend(level, tile);
    }
}
