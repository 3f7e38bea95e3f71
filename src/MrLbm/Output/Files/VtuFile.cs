using System.Runtime.CompilerServices;
using System.Xml;
using MrLbm.Reading;

namespace MrLbm.Output;

/// <summary>Leaves as VTK's unstructured grid: lines, quadrilaterals or hexahedra that share their corners.</summary>
internal sealed class VtuFile(Leaves leaves, LeafCorners corners, XmlWriter xml, VtkArrayWriter arrays)
{
    private static readonly byte[] CellTypes = [3, 9, 12];

    private readonly int dimension = leaves.Setup.Axes.Count;
    private readonly int cellCount = leaves.Cells.Length;

    public static XmlWriterSettings Settings => new()
    {
        Indent = true,
        NewLineChars = "\n",
        Encoding = new System.Text.UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
    };

    /// <summary>Writes this rank's leaves; if it has none, nothing.</summary>
    public static void Write(Simulation simulation, Stream stream, int? leavesInPiece = null) =>
        Write(simulation, stream, visit => LeafPieces.Visit(
            simulation.Lattice, visit, leavesInPiece ?? CapacityFor(simulation), simulation.Means));

    /// <summary>Writes the leaves of the means, which keep the detail that the mesh has given up.</summary>
    public static void WriteMeans(Simulation simulation, Stream stream) =>
        Write(simulation, stream, visit => simulation.Means.VisitLeaves(visit, CapacityFor(simulation)));

    /// <summary>The leaves in a piece. Ranks often share a machine, and so take less each.</summary>
    private static int CapacityFor(Simulation simulation) =>
        Hardware.ProcessMemory.IsTight ? 1 << 14 : simulation.Setup.Ranks.IsAlone ? 1 << 18 : 1 << 16;

    private static void Write(Simulation simulation, Stream stream, Action<Action<Leaves>> visitPieces)
    {
        var model = simulation.Lattice.Model;
        LeafCorners? corners = null;
        var arrays = new VtkArrayWriter(stream, model.Team);
        using var xml = XmlWriter.Create(stream, Settings);
        visitPieces(leaves =>
        {
            // No piece is larger than the first.
            corners ??= new(model.Grid.Dimension, model.Grid.MaxLevel, leaves.Cells.Length);
            new VtuFile(leaves, corners, xml, arrays).WritePiece();
        });
        if (corners is not null)
            xml.WriteEndDocument();
    }

    private void WriteHeading()
    {
        xml.Open("VTKFile", ("type", "UnstructuredGrid"), ("version", "1.0"), ("byte_order", "LittleEndian"),
            ("header_type", "UInt64"), ("compressor", "vtkZLibDataCompressor"));
        xml.Open("UnstructuredGrid");
        xml.Open("FieldData");
        Write<double>("TimeValue", 1, 1, (_, values) => values[0] = leaves.Time, ("NumberOfTuples", 1));
        xml.WriteEndElement();
    }

    private void WritePiece()
    {
        if (xml.WriteState == WriteState.Start)
            WriteHeading();

        corners.Number(leaves.Cells);
        xml.Open("Piece", ("NumberOfPoints", corners.Count), ("NumberOfCells", cellCount));
        xml.Open("Points");
        Write<double>("Points", corners.Count, 3, FillPoints);
        xml.WriteEndElement();

        xml.Open("Cells");
        Write<int>("connectivity", cellCount << dimension, 1,
            (first, values) => corners.Connectivity.Slice(first, values.Length).CopyTo(values));
        WriteOfCells("offsets", cell => (cell + 1) << dimension);
        Write<byte>("types", cellCount, 1, (_, values) => values.Fill(CellTypes[dimension - 1]));
        xml.WriteEndElement();

        xml.Open("CellData", ("Scalars", leaves.FieldNames[0]));
        WriteFields();
        xml.WriteEndElement();
        xml.WriteEndElement();
    }

    private void WriteFields()
    {
        var names = new CellArrays(leaves.Setup, leaves.FieldNames, leaves.Vectors);
        WriteOfCells(names.Level, cell => leaves.Cells[cell].Level);
        if (names.Solid is { } solid)
            WriteOfCells(solid, cell => leaves.Cells[cell].IsSolid ? 1 : 0);
        foreach (var name in leaves.FieldNames)
        {
            Write<double>(
                name, cellCount, 1, (first, values) => leaves.Field(name).Slice(first, values.Length).CopyTo(values));
        }

        foreach (var (vector, name) in leaves.Vectors.Zip(names.Vectors))
            Write<double>(name, cellCount, 3, (first, values) => FillVectors(vector, first, values));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillPoints(int first, Span<double> values)
    {
        var (setup, dx) = (leaves.Setup, leaves.Setup.Mesh.Dx);
        var origin = new Point(setup.X.Min, setup.Y?.Min ?? 0, setup.Z?.Min ?? 0);
        for (var point = 0; 3 * point < values.Length; point++)
        {
            var corner = corners.PlaceOf(first + point);
            values[3 * point] = origin.X + dx * corner.X;
            values[3 * point + 1] = origin.Y + dx * corner.Y;
            values[3 * point + 2] = origin.Z + dx * corner.Z;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillVectors(VectorField vector, int first, Span<double> values)
    {
        values.Clear();
        for (var axis = 0; axis < vector.Components.Count; axis++)
        {
            var component = leaves.Field(vector.Components[axis])[first..];
            for (var cell = 0; 3 * cell < values.Length; cell++)
                values[3 * cell + axis] = component[cell];
        }
    }

    private void WriteOfCells(string name, Func<int, int> valueOf) => Write<int>(name, cellCount, 1, (first, values) =>
    {
        for (var at = 0; at < values.Length; at++)
            values[at] = valueOf(first + at);
    });

    private void Write<T>(
        string name,
        int tuples,
        int components,
        VtkArrayWriter.Filler<T> fill,
        params ReadOnlySpan<(string, object)> more) where T : unmanaged
    {
        var type = default(T) switch { byte => "UInt8", int => "Int32", _ => "Float64" };
        xml.Open("DataArray",
            [("type", type), ("Name", name), ("NumberOfComponents", components), ("format", "binary"), .. more]);

        // Base 64 needs no escapes, so it goes straight to the stream once the tag is there.
        xml.WriteString("");
        xml.Flush();
        arrays.Write(tuples, components, fill);
        xml.WriteFullEndElement();
    }
}
