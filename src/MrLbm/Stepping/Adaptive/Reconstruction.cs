using MrLbm.Kernels;
using MrLbm.Mesh;

namespace MrLbm.Stepping.Adaptive;

/// <summary>
/// The finest level that the tree stands for, in this rank's box and a slab at a time: a cell is the tree's own, or
/// else predicted.
/// </summary>
/// <remarks>The paper's reconstruction operator, section 3.3.</remarks>
internal sealed unsafe class Reconstruction : IDisposable
{
    private readonly Workspace space;
    private readonly ITiles tree;
    private readonly Slabs slabs;
    private readonly HashSet<Slab>[] needed;
    private readonly SlabJob buildTile;

    public Reconstruction(Workspace space, ITiles tree)
    {
        (this.space, this.tree, slabs) = (space, tree, new Slabs(space, hasMargin: true));
        needed = [.. space.Tilings.Select(_ => new HashSet<Slab>())];
        buildTile = BuildTile;
    }

    /// <summary>The storage of a finest slab, until another is asked for.</summary>
    public byte* Finest(Slab slab)
    {
        if (!slabs.Has(slab))
            Build(slab);
        return slabs.StartOf(slab);
    }

    /// <summary>Drops what was built, after the tree's values have changed.</summary>
    public void Forget()
    {
        foreach (var slab in slabs.Held)
            slabs.Release(slab);
    }

    public void Read(Index3 first, Span<double> rows)
    {
        var tiling = space.Tilings[^1];
        for (var cell = first; !rows.IsEmpty; cell = cell.Lane(Row.Length), rows = rows[tiling.RowSize..])
        {
            var position = cell / space.Shape.Extent;
            var tile = slabs.Find(tiling.Level, position);
            if (tile is null)
            {
                Build(slabs.SlabOf(tiling.Level, position));
                tile = slabs.Find(tiling.Level, position);
            }

            space.Model.Form.ReadRows(tile + tiling.OffsetOf(cell, 0) * tiling.ValueBytes, rows[..tiling.RowSize]);
        }
    }

    public void Dispose() => slabs.Dispose();

    private void Build(Slab finest)
    {
        foreach (var set in needed)
            set.Clear();
        needed[^1].Add(finest);
        for (var i = needed.Length - 1; i > 0; i--)
        {
            foreach (var slab in needed[i])
                slabs.AddNeighbours(new(slab.Level - 1, slab.Index / 2), needed[i - 1]);
        }

        foreach (var slab in slabs.Held)
        {
            if (!needed[slab.Level - space.Model.Grid.MinLevel].Contains(slab))
                slabs.Release(slab);
        }

        foreach (var set in needed)
        {
            foreach (var slab in set)
            {
                if (slabs.Has(slab))
                    continue;
                slabs.Acquire(slab);
                slabs.ForEachTile(slab, buildTile);
            }
        }
    }

    private void BuildTile(Slab slab, Index3 position, byte* data, int worker)
    {
        var tiling = space.TilingAt(slab.Level);
        var exists = tree.Find(slab.Level, position, out var own);
        if (exists != 0)
            space.Copy(own, data);

        if ((tiling.Inside(position) & ~exists) is not 0 and var missing && slab.Level > tiling.Grid.MinLevel)
        {
            var (number, children) = (TileShape.ChildNumber(position), default(ChildData));
            children[number] = (nint)data;
            space.Transfer.Predict(
                slabs.Open(slab.Level - 1, position >> 1, worker), space.Shape.Merge(missing, number), children);
        }
    }
}
