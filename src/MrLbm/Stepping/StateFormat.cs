using System.Numerics;
using MrLbm.Kernels;

namespace MrLbm.Stepping;

/// <summary>
/// The state of a lattice as bytes: all its next steps depend on, and nothing of how it is stored. Checkpoints hold
/// this, so a change here is a new version of their format.
/// </summary>
/// <remarks>
/// Little-endian, with a list as an int32 count and its items:
/// the steps and the leaf updates (int64);
/// a list of each phase's time, in units of 100 ns (int64);
/// a list of the moments that solid cells hold (double);
/// a list with, for each obstacle, a list of its last force (double);
/// a list of the finest cells where a face acted in the last step (x, y, z: int32);
/// then rows of leaves, each a level (byte), its first cell (x, y, z: int32, x a multiple of 8), one bit for each of
/// the 8 cells along x that is a leaf (byte), and all populations of each of these in turn (double);
/// and the byte 255.
/// </remarks>
internal static class StateFormat
{
    private const byte End = byte.MaxValue;

    public static void Write(BinaryWriter writer, Lattice lattice)
    {
        var (model, boundary) = (lattice.Model, lattice.Boundary);
        writer.Write(lattice.Steps);
        writer.Write(lattice.LeafUpdates);
        WriteList(writer, lattice.Clock.Times, time => writer.Write(time.Ticks));
        WriteList(writer, model.Solids.RestMoments, writer.Write);
        WriteList(writer, [.. model.Setup.Obstacles.Select((_, index) => boundary.Obstacles.Force(index))],
            force => WriteList(writer, force, writer.Write));
        WriteList<Index3>(writer, [], cell => WriteCell(writer, cell));

        lattice.VisitLeaves((level, first, lanes, row) =>
        {
            writer.Write((byte)level);
            WriteCell(writer, first);
            writer.Write((byte)lanes);
            for (; lanes != 0; lanes &= lanes - 1)
            {
                for (var at = BitOperations.TrailingZeroCount(lanes); at < row.Length; at += Row.Length)
                    writer.Write(row[at]);
            }
        });
        writer.Write(End);
    }

    /// <exception cref="InvalidDataException">The state does not fit the lattice.</exception>
    public static void Read(BinaryReader reader, Lattice lattice)
    {
        var (model, boundary) = (lattice.Model, lattice.Boundary);
        (lattice.Steps, lattice.LeafUpdates) = (reader.ReadInt64(), reader.ReadInt64());
        var times = ReadList(reader, () => new TimeSpan(reader.ReadInt64()));
        var rest = ReadList(reader, reader.ReadDouble);
        var forces = ReadList(reader, () => ReadList(reader, reader.ReadDouble));
        ReadList(reader, () => ReadCell(reader));
        Require(lattice.Steps >= 0 && times.Length <= lattice.Clock.Times.Length, "counters");
        var restLength = forces.Length > 0 ? model.MomentCount : 0;
        Require(forces.Length == model.Setup.Obstacles.Count && rest.Length == restLength, "obstacles");

        times.CopyTo(lattice.Clock.Times, 0);
        boundary.Obstacles.SavedForces = forces;
        if (rest.Length > 0)
            model.Solids.SetRestState(rest, model.Kernels);

        var leaves = ReadRows(reader, lattice);
        lattice.EndRestore();
        Require(leaves == lattice.LeafCount, "leaves");
    }

    private static long ReadRows(BinaryReader reader, Lattice lattice)
    {
        var (grid, row, leaves) = (lattice.Model.Grid, new double[lattice.Model.RowSize], 0L);
        for (int level; (level = reader.ReadByte()) != End;)
        {
            var (first, lanes) = (ReadCell(reader), (int)reader.ReadByte());
            Require(level >= grid.MinLevel && level <= grid.MaxLevel && first.X % Row.Length == 0 &&
                grid.CellsAt(level).Contains(first) && grid.CellsAt(level).Contains(first.Lane(int.Log2(lanes))),
                "leaves");
            for (var rest = lanes; rest != 0; rest &= rest - 1, leaves++)
            {
                for (var at = BitOperations.TrailingZeroCount(rest); at < row.Length; at += Row.Length)
                    row[at] = reader.ReadDouble();
            }

            lattice.Restore(level, first, lanes, row);
        }

        return leaves;
    }

    private static void Require(bool holds, string part)
    {
        if (!holds)
            throw new InvalidDataException($"The saved {part} do not fit this setup.");
    }

    private static void WriteList<T>(BinaryWriter writer, T[] items, Action<T> write)
    {
        writer.Write(items.Length);
        Array.ForEach(items, write);
    }

    private static T[] ReadList<T>(BinaryReader reader, Func<T> read)
    {
        var items = new List<T>();
        for (var count = reader.ReadInt32(); items.Count < count;)
            items.Add(read());
        return [.. items];
    }

    private static void WriteCell(BinaryWriter writer, Index3 cell)
    {
        for (var axis = 0; axis < 3; axis++)
            writer.Write(cell[axis]);
    }

    private static Index3 ReadCell(BinaryReader reader) => Index3.Of(_ => reader.ReadInt32());
}
