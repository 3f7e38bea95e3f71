using System.Globalization;
using System.Runtime.InteropServices;
using System.Xml;
using MrLbm.Kernels;

namespace MrLbm.Output;

/// <summary>Leaves as VTK's unstructured grid: lines, quadrilaterals or hexahedra that share their corners.</summary>
internal sealed class VtuFile(Leaves leaves, XmlWriter xml)
{
    // In VTK's order, which in fewer dimensions is the beginning of this list.
    private static readonly Index3[] Corners =
    [
        new(0, 0, 0), new(1, 0, 0), new(1, 1, 0), new(0, 1, 0),
        new(0, 0, 1), new(1, 0, 1), new(1, 1, 1), new(0, 1, 1),
    ];

    private static readonly byte[] CellTypes = [3, 9, 12];

    private readonly int dimension = leaves.Setup.Axes.Count;
    private readonly int cellCount = leaves.Cells.Length;
    private readonly HashSet<string> names = [.. leaves.FieldNames];

    public static XmlWriterSettings Settings => new()
    {
        Indent = true,
        NewLineChars = "\n",
        Encoding = new System.Text.UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
    };

    public static void Write(Simulation simulation, Stream stream, int leavesInPiece = LeafPieces.Capacity)
    {
        using var xml = XmlWriter.Create(stream, Settings);
        LeafPieces.Visit(simulation, leaves => new VtuFile(leaves, xml).WritePiece(), leavesInPiece);
        xml.WriteEndDocument();
    }

    private void WriteHeading()
    {
        Open("VTKFile", ("type", "UnstructuredGrid"), ("version", "1.0"), ("byte_order", "LittleEndian"),
            ("header_type", "UInt64"), ("compressor", "vtkZLibDataCompressor"));
        Open("UnstructuredGrid");
        Open("FieldData");
        Write("TimeValue", Compress<double>(1, 1, (_, values) => values[0] = leaves.Time), ("NumberOfTuples", 1));
        xml.WriteEndElement();
    }

    private void WritePiece()
    {
        if (xml.WriteState == WriteState.Start)
            WriteHeading();

        // A piece begins with the number of its points, so they are numbered first.
        var (connectivity, points) = NumberCorners();
        Open("Piece", ("NumberOfPoints", points.Tuples), ("NumberOfCells", cellCount));
        Open("Points");
        Write("Points", points);
        xml.WriteEndElement();

        Open("Cells");
        Write("connectivity", connectivity);
        Write("offsets", OfCells(cell => cell + 1 << dimension));
        Write("types", OfCells(_ => CellTypes[dimension - 1]));
        xml.WriteEndElement();

        Open("CellData", ("Scalars", leaves.FieldNames[0]));
        WriteFields();
        xml.WriteEndElement();
        xml.WriteEndElement();
    }

    private void WriteFields()
    {
        Write(Unused("level"), OfCells(cell => leaves.Cells[cell].Level));
        if (leaves.Setup.Obstacles.Count > 0)
            Write(Unused("solid"), OfCells(cell => leaves.Cells[cell].IsSolid ? 1 : 0));
        foreach (var name in leaves.FieldNames)
        {
            Write(name, Compress<double>(cellCount, 1,
                (first, values) => leaves.Field(name).Slice((int)first, values.Length).CopyTo(values)));
        }

        foreach (var vector in leaves.Vectors)
        {
            Write(Unused(vector.Name), Compress<double>(cellCount, 3, (first, values) =>
            {
                values.Clear();
                foreach (var (axis, name) in vector.Components.Index())
                {
                    var component = leaves.Field(name)[(int)first..];
                    for (var cell = 0; 3 * cell < values.Length; cell++)
                        values[3 * cell + axis] = component[cell];
                }
            }));
        }
    }

    private (VtkArray Connectivity, VtkArray Points) NumberCorners()
    {
        var (mesh, axes) = (leaves.Setup.Mesh, leaves.Setup.Axes);
        var numbers = new Dictionary<Index3, int>(cellCount + cellCount / 4);
        var connectivity = Compress<int>((long)cellCount << dimension, 1, (first, values) =>
        {
            for (var at = 0; at < values.Length; at++)
            {
                var leaf = leaves.Cells[(int)(first + at >> dimension)];
                var corner = leaf.Index + Corners[first + at & (1 << dimension) - 1] << mesh.MaxLevel - leaf.Level;
                ref var number = ref CollectionsMarshal.GetValueRefOrAddDefault(numbers, corner, out var isKnown);
                values[at] = isKnown ? number : number = numbers.Count - 1;
            }
        });

        var corners = new Index3[numbers.Count];
        foreach (var (corner, number) in numbers)
            corners[number] = corner;
        var (origin, dx) = (new Point(axes[0].Min, leaves.Setup.Y?.Min ?? 0, leaves.Setup.Z?.Min ?? 0), mesh.Dx);
        return (connectivity, Compress<double>(corners.Length, 3, (first, values) =>
        {
            for (var at = 0; at < values.Length; at++)
                values[at] = origin[at % 3] + dx * corners[first + at / 3][at % 3];
        }));
    }

    // A scheme may have a field called level or velocity, and that one keeps its name.
    private string Unused(string name) => names.Add(name) ? name : Unused(name + "_");

    private VtkArray OfCells<T>(Func<int, T> valueOf) where T : unmanaged =>
        Compress<T>(cellCount, 1, (first, values) =>
    {
        for (var at = 0; at < values.Length; at++)
            values[at] = valueOf((int)first + at);
    });

    private VtkArray Compress<T>(long tuples, int components, VtkArray.Filler<T> fill) where T : unmanaged =>
        VtkArray.Compress(tuples, components, leaves.Setup.Threads, fill);

    private void Write(string name, VtkArray array, params ReadOnlySpan<(string, object)> more)
    {
        Open("DataArray",
            [("type", array.Type), ("Name", name), ("NumberOfComponents", array.Components),
                ("format", "binary"), .. more]);
        array.WriteTo(xml);
        xml.WriteEndElement();
    }

    private void Open(string element, params ReadOnlySpan<(string Name, object Value)> attributes)
    {
        xml.WriteStartElement(element);
        foreach (var (name, value) in attributes)
            xml.WriteAttributeString(name, Convert.ToString(value, CultureInfo.InvariantCulture));
    }
}
