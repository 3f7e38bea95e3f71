using System.Runtime.CompilerServices;
using MrLbm.Modelling;
using MrLbm.Stepping;

namespace MrLbm.Reading;

/// <summary>Reads the output fields of cells, which need not be leaves. It keeps its buffers between calls.</summary>
internal sealed class FieldReader(Lattice lattice, FieldSet fields)
{
    private const int BatchSize = 512;

    /// <summary>A worker forgets the cells that it has read when they take more than this.</summary>
    private const long MostBytes = 1 << 23;

    private readonly Model model = lattice.Model;
    private readonly CellReader?[] readers = new CellReader?[lattice.Model.Team.Size];

    /// <summary>Each field on each of the cells.</summary>
    public double[][] Read(Leaf[] cells)
    {
        var values = new double[fields.Names.Count][];
        for (var field = 0; field < values.Length; field++)
            values[field] = new double[cells.Length];
        Read(cells, values);
        return values;
    }

    /// <summary>Overwrites what an earlier call gave for at least as many cells.</summary>
    public void Read(Leaf[] cells, double[][] values)
    {
        foreach (var reader in readers)
            reader?.Forget();
        lattice.CatchUp();
        model.Team.For((cells.Length + BatchSize - 1) / BatchSize, (batch, worker) =>
        {
            var first = batch * BatchSize;
            var reader = readers[worker] ??= new CellReader(lattice);
            ReadBatch(reader, cells, first, Math.Min(first + BatchSize, cells.Length), values);
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadBatch(CellReader reader, Leaf[] cells, int first, int end, double[][] values)
    {
        Span<double> curl = stackalloc double[3];
        for (var i = first; i < end; i++)
        {
            if (reader.Bytes > MostBytes)
                reader.Forget();
            var place = reader.Find(cells[i].Level, cells[i].Index);
            var local = reader.FieldsAt(place);
            for (var field = 0; field < local.Length; field++)
                values[field][i] = local[field];

            // A plane flow has only the last component.
            FindCurl(reader, cells[i], place, curl);
            for (var field = local.Length; field < values.Length; field++)
                values[field][i] = curl[field + curl.Length - values.Length];
        }
    }

    /// <summary>The differences are centred on the cell's level, and one-sided at a face or a solid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindCurl(CellReader reader, Leaf cell, int place, Span<double> curl)
    {
        curl.Clear();
        var dimension = fields.Velocity.Length;
        var size = model.Grid.Dx * (1L << (model.Grid.MaxLevel - cell.Level));
        for (var axis = 0; axis < dimension && !cell.IsSolid; axis++)
        {
            var below = reader.FindNext(cell.Level, cell.Index, place, axis, -1);
            var above = reader.FindNext(cell.Level, cell.Index, place, axis, 1);
            if (below < 0 && above < 0)
                continue;
            var factor = 1 / (below < 0 || above < 0 ? size : 2 * size);
            var low = reader.FieldsAt(below < 0 ? place : below);
            var high = reader.FieldsAt(above < 0 ? place : above);

            // The curl's component c is d u[c + 2] / d x[c + 1] - d u[c + 1] / d x[c + 2].
            var (next, last) = (axis == 2 ? 0 : axis + 1, axis == 0 ? 2 : axis - 1);
            if (next < dimension)
                curl[last] = curl[last] - factor * Speed(low, next) + factor * Speed(high, next);
            if (last < dimension)
                curl[next] = curl[next] + factor * Speed(low, last) - factor * Speed(high, last);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Speed(ReadOnlySpan<double> local, int axis) =>
        fields.Density < 0 ? local[fields.Velocity[axis]] : local[fields.Velocity[axis]] / local[fields.Density];
}
