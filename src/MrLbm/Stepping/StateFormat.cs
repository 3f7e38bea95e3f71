using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Modelling;
using MrLbm.Stepping.Adaptive;

namespace MrLbm.Stepping;

/// <summary>
/// The state of a lattice as bytes: all its next steps depend on, and nothing of how it is stored. Checkpoints hold
/// this, so a change here is a new version of their format.
/// </summary>
/// <remarks>
/// docs/checkpoints.md gives the layout. All ranks write the same bytes, and read the same from a stream that can seek.
/// </remarks>
internal static class StateFormat
{
    private const byte Origins = 251;
    private const byte Report = 252;
    private const byte Exposure = 253;
    private const byte Choices = 254;

    public static void Write(BinaryWriter writer, Lattice lattice)
    {
        var (model, report) = (lattice.Model, lattice.Report);
        var obstacles = Enumerable.Range(0, model.Setup.Obstacles.Count);
        lattice.CatchUp();
        writer.Write(lattice.Steps);
        writer.Write(lattice.LeafUpdates);
        writer.WriteList(lattice.Clock.Times, time => writer.Write(time.Ticks));
        writer.WriteList(model.Solids.RestMoments, writer.Write);
        WriteTable(writer, [.. obstacles.Select(report.Force)]);
        writer.WriteList<Index3>([], cell => WriteCell(writer, cell));
        writer.Write(Report);
        WriteTable(writer, [.. obstacles.Select(report.Torque)]);
        WriteTable(writer, report.AllFluxes());
        if (model.Form.IsSingle)
        {
            writer.Write(Origins);
            writer.WriteList<double>([.. model.Form.Origins], writer.Write);
        }

        if (lattice.Exposure != 0)
        {
            writer.Write(Exposure);
            writer.Write(lattice.Exposure);
        }

        if (lattice is AutoLattice auto)
            WriteChoices(writer, auto.Choices, model.Ranks);

        RowFormat.Write(writer, lattice);
    }

    /// <returns>The precision that it was saved in, which may differ from the lattice's.</returns>
    /// <exception cref="InvalidDataException">The state does not fit the lattice.</exception>
    public static Precision Read(BinaryReader reader, Lattice lattice, StateFunction? initial = null)
    {
        var model = lattice.Model;
        (lattice.Steps, lattice.LeafUpdates) = (reader.ReadInt64(), reader.ReadInt64());
        var times = reader.ReadList(() => new TimeSpan(reader.ReadInt64()));
        var rest = reader.ReadList(reader.ReadDouble);
        var forces = ReadTable(reader);

        // Format 1 lists the cells where a face acted. The next adaptation finds them from the state.
        reader.ReadList(() => ReadCell(reader));
        Require(lattice.Steps >= 0 && times.Length <= lattice.Clock.Times.Length, "counters");
        var restLength = forces.Length > 0 ? model.MomentCount : 0;
        Require(forces.Length == model.Setup.Obstacles.Count && rest.Length == restLength, "obstacles");

        times.CopyTo(lattice.Clock.Times, 0);
        int next = reader.ReadByte();

        // A state without a report holds any fluid cell's moments in its solids, and forces count from their pressure.
        if (rest.Length > 0 && next != Report)
        {
            var start = initial is null ? null : model.Givens.After(initial);
            rest = (start is null ? RestState.AtGaugeZero(rest, model) : lattice.RestStateOf(start)) ?? rest;
        }

        if (rest.Length > 0)
            model.Solids.SetRestState(rest, model.Kernels);

        var (torques, fluxes) = next == Report ? (ReadTable(reader), ReadTable(reader)) : (null, null);
        Require(lattice.Report.Restore(forces, torques, fluxes), "fluxes");


        next = next == Report ? reader.ReadByte() : next;
        var origins = next == Origins ? reader.ReadList(reader.ReadDouble) : null;
        Require(origins is null || origins.Length == model.PopulationCount, "origins");
        ReadChoicesFrom(origins is null ? next : reader.ReadByte(), reader, lattice);
        new RowFormat(reader, model, origins).Restore(lattice);
        return origins is null ? Precision.Double : Precision.Single;
    }

    /// <summary>Goes on from a byte that has been read: a level, or the mark of a part before the rows.</summary>
    private static void ReadChoicesFrom(int next, BinaryReader reader, Lattice lattice)
    {
        if (next == Exposure)
        {
            lattice.Exposure = reader.ReadDouble();
            Require(lattice.Exposure > 0, "choices");
            next = reader.ReadByte();
        }

        if (next == Choices)
            ReadChoices(reader, lattice);
        else
            reader.BaseStream.Position--;
    }

    private static void WriteChoices(BinaryWriter writer, AutoChoices choices, Communicator ranks)
    {
        writer.Write(Choices);
        writer.Write(choices.UniformSteps);
        writer.Write(choices.Tree is not null);
        if (choices.Tree is not var (schedule, rounding))
            return;
        writer.Write(schedule.First);
        writer.Write(schedule.Interval);
        writer.Write(checked((int)ranks.Sum(rounding.Count())));
        ranks.WriteInTurn(writer, own =>
        {
            foreach (var row in rounding)
                WritePlace(own, row);
        });
    }

    /// <summary>A run that goes on with <see cref="Adapt.EveryStep"/> has no use for them.</summary>
    private static void ReadChoices(BinaryReader reader, Lattice lattice)
    {
        var choices = new AutoChoices(reader.ReadInt64(), Tree: null);
        if (reader.ReadBoolean())
        {
            var (schedule, grid) = (new Schedule(reader.ReadInt64(), reader.ReadDouble()), lattice.Model.Grid);
            var rounding = ReadRounding(reader, reader.BaseStream.Position);
            Require(schedule.First <= lattice.Steps && lattice.Steps <= schedule.Steps.End &&
                rounding.All(row => row.Level >= grid.MinLevel && row.Level < grid.MaxLevel), "choices");
            choices = choices with { Tree = new(schedule, rounding) };
        }

        (lattice as AutoLattice)?.Resume(choices);
    }

    /// <summary>It is read again when the ranks know their tiles, so that none has to hold it all.</summary>
    private static IEnumerable<CellRow> ReadRounding(BinaryReader reader, long start)
    {
        reader.BaseStream.Position = start;
        for (var left = reader.ReadInt32(); left > 0; left--)
            yield return new(reader.ReadByte(), ReadCell(reader), reader.ReadByte());
    }

    public static void WritePlace(BinaryWriter writer, CellRow row)
    {
        writer.Write((byte)row.Level);
        WriteCell(writer, row.First);
        writer.Write(row.Lanes);
    }

    public static void Require(bool holds, string part)
    {
        if (!holds)
            throw new InvalidDataException($"The saved {part} do not fit this setup.");
    }

    private static void WriteTable(BinaryWriter writer, double[][] table) =>
        writer.WriteList(table, row => writer.WriteList(row, writer.Write));

    private static double[][] ReadTable(BinaryReader reader) =>
        reader.ReadList(() => reader.ReadList(reader.ReadDouble));

    public static void WriteCell(BinaryWriter writer, Index3 cell)
    {
        for (var axis = 0; axis < 3; axis++)
            writer.Write(cell[axis]);
    }

    public static Index3 ReadCell(BinaryReader reader) =>
        new(reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32());
}
