using System.Numerics;
using System.Runtime.InteropServices;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Stepping;

/// <summary>The leaves that end a <see cref="StateFormat"/>: each row's place, and its stored values.</summary>
/// <param name="reader">Stands before the first row.</param>
/// <param name="model">The scheme and the grid.</param>
/// <param name="origins">What the saved floats count from; null if they are doubles.</param>
internal sealed class RowFormat(BinaryReader reader, Model model, double[]? origins)
{
    private const byte End = 255;

    private readonly long start = reader.BaseStream.Position;

    public static void Write(BinaryWriter writer, Lattice lattice)
    {
        var isSingle = lattice.Model.Form.IsSingle;
        lattice.Model.Ranks.WriteInTurn(writer, own => lattice.VisitLeaves((level, first, lanes, row) =>
        {
            StateFormat.WritePlace(own, new(level, first, (byte)lanes));
            for (; lanes != 0; lanes &= lanes - 1)
            {
                for (var at = BitOperations.TrailingZeroCount(lanes); at < row.Length; at += Row.Length)
                {
                    if (isSingle)
                        own.Write((float)row[at]);
                    else
                        own.Write(row[at]);
                }
            }
        }, asStored: true));
        writer.Write(End);
    }

    /// <summary>Gives a lattice of either precision the leaves, and leaves the reader after them.</summary>
    public void Restore(Lattice lattice)
    {
        if (model.Form.IsSingle)
            model.Form.CountFrom(origins ?? ChooseOrigins());
        if (lattice.NeedsMesh)
        {
            Read((level, first, lanes, _) => lattice.RestoreMesh(level, first, lanes));
            lattice.EndMesh();
        }

        var (leaves, end) = (Read(lattice.Restore), reader.BaseStream.Position);
        lattice.EndRestore();
        reader.BaseStream.Position = end;
        StateFormat.Require(leaves == lattice.LeafCount, "leaves");
    }

    private double[] ChooseOrigins()
    {
        var choice = new OriginChoice(model);
        double[] moments = new double[model.MomentCount * Row.Length], cell = new double[model.MomentCount];
        Read((level, first, lanes, row) =>
        {
            model.Kernels.Moments(row, moments);
            for (lanes &= ~model.Solids.LanesOf(level, first); lanes != 0; lanes &= lanes - 1)
            {
                Row.Read(moments, BitOperations.TrailingZeroCount(lanes), cell);
                choice.Add(cell, weight: Math.ScaleB(1, -level * model.Grid.Dimension));
            }
        });
        return choice.Origins();
    }

    /// <summary>Shows all rows, as they count from the model's origins.</summary>
    /// <returns>The leaves in them.</returns>
    private long Read(LeafVisitor take)
    {
        var (grid, leaves) = (model.Grid, 0L);
        double[] saved = new double[model.RowSize], row = new double[model.RowSize];
        double[] shifts = [.. model.Form.Origins.ToArray().Select((own, h) => (origins?[h] ?? 0) - own)];
        reader.BaseStream.Position = start;
        for (int level; (level = reader.ReadByte()) != End;)
        {
            var (first, lanes) = (StateFormat.ReadCell(reader), (int)reader.ReadByte());
            StateFormat.Require(level >= grid.MinLevel && level <= grid.MaxLevel && first.X % Row.Length == 0 &&
                grid.CellsAt(level).Contains(first) && grid.CellsAt(level).Contains(first.Lane(int.Log2(lanes))),
                "leaves");
            var values = saved.AsSpan(0, int.PopCount(lanes) * shifts.Length);
            ReadValues(values, shifts);
            for (var rest = lanes; rest != 0; rest &= rest - 1, values = values[shifts.Length..], leaves++)
                Row.Write(row, BitOperations.TrailingZeroCount(rest), values[..shifts.Length]);
            take(level, first, lanes, row);
        }

        return leaves;
    }

    private void ReadValues(Span<double> values, double[] shifts)
    {
        if (origins is null)
        {
            reader.ReadExactly(MemoryMarshal.AsBytes(values));
        }
        else
        {
            Span<float> singles = stackalloc float[values.Length];
            reader.ReadExactly(MemoryMarshal.AsBytes(singles));
            for (var i = 0; i < values.Length; i++)
                values[i] = singles[i];
        }

        for (var population = 0; population < shifts.Length; population++)
        {
            for (var i = population; shifts[population] != 0 && i < values.Length; i += shifts.Length)
                values[i] += shifts[population];
        }
    }
}
