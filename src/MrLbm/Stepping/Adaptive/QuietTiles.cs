using MrLbm.Geometry;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Adaptive;

/// <summary>
/// A tile is quiet if the state is constant on it and as far around as a prediction reads. Then no detail below it
/// differs from 0, and one sample gives all its values. Each thread has its own.
/// </summary>
internal sealed unsafe class QuietTiles : IDisposable
{
    private readonly Workspace space;
    private readonly IFinestSource source;
    private readonly Grid grid;
    private readonly double[] row;

    /// <summary>A row of the value that was last read, as a tile holds it.</summary>
    private readonly NativeBlock stored;
    private readonly double[] value;
    private readonly double[] firstValue;
    private readonly List<CellBox> pieces = [];

    /// <summary>Tiles of one value each. The first <see cref="lent"/> are in use.</summary>
    private readonly List<NativeBlock> standIns = [];
    private int lent;

    public QuietTiles(Workspace space, IFinestSource source)
    {
        (this.space, this.source) = (space, source);
        (grid, stored) = (space.Model.Grid, new(space.Model.Form.RowBytes));
        row = new double[space.Model.RowSize];
        value = new double[space.Model.PopulationCount];
        firstValue = new double[space.Model.PopulationCount];
    }

    private Span<byte> StoredRow => new(stored.Start, space.Model.Form.RowBytes);

    public bool IsQuiet(int level, Index3 tile)
    {
        if (space.Criterion.KeepsAll)
            return false;

        ListPieces(level, tile);
        foreach (var piece in pieces)
        {
            if (!source.IsConstant(piece.OnFinest(grid, level)))
                return false;
        }

        for (var i = 1; i < pieces.Count; i++)
        {
            Read(level, pieces[0].First, firstValue);
            Read(level, pieces[i].First, value);
            if (!value.AsSpan().SequenceEqual(firstValue))
                return false;
        }

        return true;
    }

    /// <summary>Writes the values of a tile that is quiet, or lies below one that is.</summary>
    public void Fill(int level, Index3 tile, byte* data)
    {
        ReadRow(level, tile);
        Spread(data);
    }

    /// <summary>The values of such a tile, to be read until <see cref="TakeBack"/>.</summary>
    public byte* Lend(int level, Index3 tile)
    {
        ReadRow(level, tile);
        for (var i = 0; i < lent; i++)
        {
            if (HoldsValue(standIns[i].Start))
                return standIns[i].Start;
        }

        var isNew = lent == standIns.Count;
        if (isNew)
            standIns.Add(new NativeBlock(space.TileBytes));
        var data = standIns[lent++].Start;
        if (isNew || !HoldsValue(data))
            Spread(data);
        return data;
    }

    public void TakeBack() => lent = 0;

    public void Dispose()
    {
        standIns.ForEach(block => block.Dispose());
        stored.Dispose();
    }

    /// <summary>The tile and its margin, as boxes in the domain. Beyond a mirror, the margin has no new cell.</summary>
    private void ListPieces(int level, Index3 tile)
    {
        var cells = space.TilingAt(level).Cells;
        var domain = CellBox.Of(cells);
        var margin = grid.OnAxes(level == grid.MaxLevel ? 0 : space.Stencil);
        var around = CellBox.OfTile(tile, space.Shape.Extent).Intersect(domain).Grown(margin);
        pieces.Clear();
        pieces.Add(around.Intersect(domain));
        for (var axis = 0; axis < grid.Dimension; axis++)
        {
            var (first, last, count) = (around.First[axis], around.Last[axis], cells[axis]);
            for (int i = 0, known = pieces.Count; grid.IsPeriodic(axis) && i < known; i++)
            {
                if (first < 0)
                    pieces.Add(pieces[i].With(axis, Math.Max(0, first + count), count - 1));
                if (last >= count)
                    pieces.Add(pieces[i].With(axis, 0, Math.Min(last - count, count - 1)));
            }
        }
    }

    /// <summary>The populations of the first finest cell in a cell.</summary>
    private void Read(int level, Index3 cell, Span<double> populations)
    {
        var finest = cell << (grid.MaxLevel - level);
        var lane = finest.X % Row.Length;
        source.Sample([finest.Lane(-lane)], row);
        Row.Read(row, lane, populations);
    }

    private void ReadRow(int level, Index3 tile)
    {
        Read(level, tile * space.Shape.Extent, value);
        for (var population = 0; population < value.Length; population++)
            row.AsSpan(population * Row.Length, Row.Length).Fill(value[population]);
        space.Model.Form.WriteRows(stored.Start, row);
    }

    /// <summary>Compares bits, so that the sign of a 0 does not depend on what a thread did before.</summary>
    private bool HoldsValue(byte* data) => StoredRow.SequenceEqual(new(data, StoredRow.Length));

    private void Spread(byte* data)
    {
        for (var start = 0; start < space.TileBytes; start += StoredRow.Length)
            StoredRow.CopyTo(new(data + start, StoredRow.Length));
    }
}
