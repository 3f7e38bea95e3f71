using System.Xml;
using static System.FormattableString;

namespace MrLbm.Output;

/// <summary>
/// The files of one state for ParaView: <c>NAME.vtu</c> from one process. Several ranks each write
/// <c>NAME/part-RANK.vtu</c> at the same time, and then <c>NAME.pvtu</c>, which makes these one data set.
/// </summary>
internal sealed class DataSet(OutputFolder folder, string name)
{
    private string Whole => name + ".vtu";

    private string Index => name + ".pvtu";

    /// <summary>The file to open, if there is one.</summary>
    public string? Find() => folder.Holds(Whole) ? Whole : folder.Holds(Index) ? Index : null;

    /// <summary>Writes it, and removes what a run on another number of ranks left under its name.</summary>
    /// <param name="simulation">What is written.</param>
    /// <param name="writeOwn">Writes the leaves of a rank.</param>
    /// <returns>The file to open.</returns>
    public string Write(Simulation simulation, Action<Simulation, Stream> writeOwn)
    {
        if (folder.Ranks.IsAlone)
        {
            folder.Write(Whole, stream => writeOwn(simulation, stream));
            folder.Access(Index, RemoveParts);
            return Whole;
        }

        folder.Access(name, () =>
        {
            RemoveParts();
            Directory.CreateDirectory(folder.PathOf(name));
        });
        var (part, length) = (PartOf(folder.Ranks.Rank), 0L);
        folder.WriteOwn(part, stream =>
        {
            writeOwn(simulation, stream);
            length = stream.Length;
        });
        var lengths = folder.Ranks.Gather(length);
        string[] parts = [.. Enumerable.Range(0, lengths.Length).Where(rank => lengths[rank] > 0).Select(PartOf)];
        folder.Access(name, () => KeepOnly(parts));
        folder.Write(Index, stream => WriteIndex(simulation, parts, stream));
        folder.Access(Whole, () => File.Delete(folder.PathOf(Whole)));
        return Index;
    }

    private static void WriteIndex(Simulation simulation, string[] parts, Stream stream)
    {
        var fields = simulation.Means.AllFields;
        var names = new CellArrays(simulation.Setup, fields.Names, fields.Vectors);
        using var xml = XmlWriter.Create(stream, VtuFile.Settings);
        xml.Open("VTKFile", ("type", "PUnstructuredGrid"), ("version", "1.0"), ("byte_order", "LittleEndian"));
        xml.Open("PUnstructuredGrid", ("GhostLevel", "0"));
        xml.Open("PPoints");
        Declare("Points", "Float64", 3);
        xml.WriteEndElement();
        xml.Open("PCellData", ("Scalars", fields.Names[0]));
        foreach (var whole in new[] { names.Level, names.Solid }.OfType<string>())
            Declare(whole, "Int32", 1);
        foreach (var field in fields.Names)
            Declare(field, "Float64", 1);
        foreach (var vector in names.Vectors)
            Declare(vector, "Float64", 3);
        xml.WriteEndElement();
        foreach (var part in parts)
        {
            xml.Open("Piece", ("Source", part));
            xml.WriteEndElement();
        }

        xml.WriteEndDocument();

        void Declare(string array, string type, int components)
        {
            xml.Open("PDataArray", ("type", type), ("Name", array), ("NumberOfComponents", components));
            xml.WriteEndElement();
        }
    }

    private string PartOf(int rank) => Invariant($"{name}/part-{rank:D4}.vtu");

    /// <summary>The index goes first, so that none ever lists the parts of two states.</summary>
    private void RemoveParts()
    {
        File.Delete(folder.PathOf(Index));
        if (!Directory.Exists(folder.PathOf(name)))
            return;
        KeepOnly([]);
        if (!Directory.EnumerateFileSystemEntries(folder.PathOf(name)).Any())
            Directory.Delete(folder.PathOf(name));
    }

    private void KeepOnly(string[] parts)
    {
        var found = Directory.GetFiles(folder.PathOf(name), "part-*.vtu")
            .Select(path => $"{name}/{Path.GetFileName(path)}").ToList();
        foreach (var part in found.Except(parts))
            File.Delete(folder.PathOf(part));
        if (parts.Except(found).FirstOrDefault() is { } missing)
            throw new IOException($"{missing} is not there for the first rank. Use a folder that all ranks share.");
    }
}
