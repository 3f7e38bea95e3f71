using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;

namespace MrLbm.Cli;

/// <summary>Reads the tables of numbers that a case names, and keeps their fingerprints for its checkpoints.</summary>
/// <param name="folder">What their names are relative to.</param>
/// <param name="setup">Has the domain that they must cover.</param>
internal sealed class CaseTables(string folder, Setup setup)
{
    private readonly List<(GridData Data, int Index)> columns = [];

    public Dictionary<string, string> Fingerprints { get; } = [];

    /// <summary>A column of a table as a term of formulas.</summary>
    public Expression TermOf(GridData data, int index)
    {
        columns.Add((data, index));
        return Expression.Column(columns.Count - 1);
    }

    /// <summary>The program of formulas that may hold such terms.</summary>
    public FormulaProgram Program(IReadOnlyList<Expression> outputs) =>
        new(outputs, (column, points, values) => columns[column].Data.Read(columns[column].Index, points, values));

    /// <summary>The table that an entry names, or null after a mistake.</summary>
    public GridData? Read(Section section, Entry source)
    {
        if (section.Text(source) is not { } name)
            return null;
        try
        {
            var spool = Ranks.Count > 1 ? new Spool(Path.GetTempPath()) : null;
            var table = CsvTable.Read(TextFile.Beside(folder, name), SetupReader.AxisNames[..setup.Axes.Count], spool);
            var data = new GridData(table, setup.Axes.Count, setup.Mesh.Dx);
            foreach (var (index, axis) in setup.Axes.Index())
            {
                if (!section.Mistakes.IsSilenced($"domain.{SetupReader.AxisNames[index]}"))
                    data.EnsureCovers(index, axis);
            }

            Fingerprints[source.Key] = FingerprintOf(table);
            return data;
        }
        catch (InputException exception)
        {
            section.Mistakes.Add(source, $": {exception.Message}");
            return null;
        }
    }

    // Of the numbers that were read, so comments and line ends may change, and a pipe need not be read twice.
    private static string FingerprintOf(CsvTable table)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var (name, values) in table.Columns)
        {
            hash.AppendData(Encoding.UTF8.GetBytes(name + "\n"));
            foreach (var part in values.Parts())
                hash.AppendData(MemoryMarshal.AsBytes(part.Span));
        }

        return $"a table with the fingerprint {Convert.ToHexStringLower(hash.GetHashAndReset())[..16]}";
    }
}
