using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;

namespace MrLbm.Stepping.Adaptive;

/// <summary>Works on one tile of a slab.</summary>
internal unsafe delegate void SlabJob(Slab slab, Index3 tile, byte* data, int worker);

/// <summary>
/// A few slabs of the full tree. What must visit every finest cell sweeps through the domain slab by slab, and so needs
/// memory for a cross-section of it only. They hold the tiles that touch this rank's box.
/// </summary>
internal sealed unsafe class Slabs : SlabLayout, IDisposable
{
    private readonly Workspace space;
    private readonly Grid grid;
    private readonly Dictionary<Slab, NativeBlock> held = [];
    private readonly Stack<NativeBlock>[] spare;
    private readonly TileRange[] ranges;
    private readonly Job doTile;
    private readonly SlabJob project;
    private (Slab Slab, SlabJob Job, nint Start) current;
    private long bytes;

    /// <param name="space">The levels.</param>
    /// <param name="hasMargin">Whether the coarser levels also hold what a prediction of those tiles reads.</param>
    public Slabs(Workspace space, bool hasMargin)
        : base(space)
    {
        (this.space, grid) = (space, space.Model.Grid);
        spare = [.. space.Tilings.Select(_ => new Stack<NativeBlock>())];
        ranges = Array.ConvertAll(space.Tilings, tiling => TileRange.Around(
            space.Model.Subdomain.Own, tiling, hasMargin && tiling.Level < grid.MaxLevel ? 2 * space.Stencil : 0));
        doTile = (item, worker) =>
        {
            var (slab, job, start) = current;
            if (TileAt(slab, item) is { } tile)
                job(slab, tile, (byte*)start + (long)item * space.TileBytes, worker);
        };
        project = (slab, tile, data, worker) =>
        {
            if (!space.Model.Boxes.HasWhole(slab.Level, tile))
                return;
            var parents = space.TilingAt(slab.Level).Inside(tile);
            space.Transfer.Project(data, parents, ChildrenOf(slab.Level, tile), space.Windows[worker].Ahead);
        };
    }

    /// <summary>The slabs that have storage. They may be released while this is enumerated.</summary>
    public Dictionary<Slab, NativeBlock>.KeyCollection Held => held.Keys;

    public bool Has(Slab slab) => held.ContainsKey(slab);

    public byte* StartOf(Slab slab) => held[slab].Start;

    /// <summary>The storage of a tile, or null if it has none.</summary>
    public byte* Find(int level, Index3 tile)
    {
        var range = RangeAt(level);
        if (!space.TilingAt(level).Tiles.Contains(tile) || range.PlaceOf(tile) is not { } place ||
            !held.TryGetValue(SlabOf(level, tile), out var block))
            return null;
        return block.Start + range.Size.Flatten(place.With(LastAxis, tile[LastAxis] % Layers)) * space.TileBytes;
    }

    public void Acquire(Slab slab)
    {
        if (!spare[slab.Level - grid.MinLevel].TryPop(out var block))
        {
            var length = (long)TileCount(slab with { Index = 0 }) * space.TileBytes;
            space.Model.Memory.Require(bytes + length, held: bytes);
            bytes += length;
            block = new NativeBlock(length);
        }

        held.Add(slab, block);
    }

    public void Release(Slab slab)
    {
        if (held.Remove(slab, out var block))
            spare[slab.Level - grid.MinLevel].Push(block);
    }

    public void ForEachTile(Slab slab, SlabJob job)
    {
        current = (slab, job, (nint)StartOf(slab));
        space.Model.Team.For(TileCount(slab), doTile, grain: 8);
    }

    /// <summary>Opens a worker's window on a tile, for a prediction.</summary>
    public Window Open(int level, Index3 tile, int worker)
    {
        var (tiling, window) = (space.TilingAt(level), space.Windows[worker]);
        var offsets = tiling.NeighbourOffsets;
        for (var i = 0; i < offsets.Length; i++)
        {
            // What lies beyond the margin reaches no cell of the box.
            var data = tiling.Neighbour(tile, offsets[i]) is { } other ? Find(level, other) : null;
            window.Neighbours[i] = data is not null ? data : window.Discard;
        }

        window.Open(space.ForPrediction(level, tile));
        return window;
    }

    public ChildData ChildrenOf(int level, Index3 tile)
    {
        var children = default(ChildData);
        for (var child = 0; child < space.Shape.ChildCount; child++)
            children[child] = (nint)Find(level + 1, TileShape.ChildTile(tile, child));
        return children;
    }

    /// <summary>Builds every slab: the finest ones in order, and each other as soon as its children stand.</summary>
    /// <param name="fill">Gives a finest slab its values. The others are averages.</param>
    /// <param name="built">Is told of each slab, and releases those that it is done with.</param>
    public void Ascend(Action<Slab> fill, Action<Slab> built)
    {
        for (var index = 0; index < CountAt(grid.MinLevel); index++)
            Build(new(grid.MinLevel, index), fill, built);
    }

    /// <summary>Shows each tile of a slab on this thread, and releases what the slab was built from.</summary>
    public void Deliver(Slab slab, SlabJob take)
    {
        for (var item = 0; item < TileCount(slab); item++)
        {
            if (TileAt(slab, item) is { } tile)
                take(slab, tile, StartOf(slab) + (long)item * space.TileBytes, 0);
        }

        Release(new(slab.Level + 1, 2 * slab.Index));
        Release(new(slab.Level + 1, 2 * slab.Index + 1));
        if (slab.Level == grid.MinLevel)
            Release(slab);
    }

    public void Dispose()
    {
        foreach (var block in held.Values.Concat(spare.SelectMany(blocks => blocks)))
            block.Dispose();
    }

    private TileRange RangeAt(int level) => ranges[level - grid.MinLevel];

    private int TileCount(Slab slab)
    {
        var layers = Math.Min(Layers, space.TilingAt(slab.Level).Tiles[LastAxis] - slab.Index * Layers);
        return (int)RangeAt(slab.Level).Size.With(LastAxis, layers).Volume;
    }

    /// <summary>The position of a slab's tile, with x running fastest. Null in a layer that is not held.</summary>
    private Index3? TileAt(Slab slab, int item)
    {
        var range = RangeAt(slab.Level);
        var place = range.Size.With(LastAxis, Layers).Unflatten(item);
        var tile = range.TileAt(place).With(LastAxis, slab.Index * Layers + place[LastAxis]);
        return range.PlaceOf(tile) is null ? null : tile;
    }

    private void Build(Slab slab, Action<Slab> fill, Action<Slab> built)
    {
        var range = RangeAt(slab.Level);
        var first = range.First[LastAxis] / Layers;
        if (range.Size.Volume == 0 || slab.Index < first ||
            slab.Index > (range.First[LastAxis] + range.Size[LastAxis] - 1) / Layers)
            return;
        if (slab.Level == grid.MaxLevel)
        {
            Acquire(slab);
            fill(slab);
        }
        else
        {
            for (var child = 2 * slab.Index; child < Math.Min(2 * slab.Index + 2, CountAt(slab.Level + 1)); child++)
                Build(new(slab.Level + 1, child), fill, built);
            Acquire(slab);
            ForEachTile(slab, project);
        }

        built(slab);
    }
}
