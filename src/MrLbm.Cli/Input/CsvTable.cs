using System.Globalization;
using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace MrLbm.Cli;

/// <summary>The columns of numbers in a CSV file, as this tool, a script or a spreadsheet wrote it.</summary>
/// <param name="Path">The file.</param>
/// <param name="Columns">The columns that have a name.</param>
/// <param name="Lines">The line of each row.</param>
internal sealed record CsvTable(string Path, OrderedDictionary<string, List<double>> Columns, List<int> Lines)
{
    public const long MaxValues = 1 << 28;

    private const int MaxTitleLines = 20;
    private const int MaxHeaderLength = 10_000;

    /// <summary>
    /// Reads a file. Its header is the first line that names the columns <paramref name="required"/>.
    /// </summary>
    public static CsvTable Read(string path, string[] required) => TextFile.Read(path, text =>
    {
        var (names, separator, header) = FindHeader(text, path, required);
        var table = new CsvTable(path, [], []);
        foreach (var name in names.Where(name => name.Length > 0 && !table.Columns.TryAdd(name, [])))
            throw new InputException($"{path}:{header}: two columns are called {name}. Rename one.");

        var options = Sep.New(separator).Reader(o => o with
        {
            HasHeader = false,
            Unescape = true,
            Trim = SepTrim.All,
            DisableColCountCheck = true,
        });
        var line = header;
        try
        {
            using var rows = options.From(text);
            foreach (var row in rows)
                table.Add(row, names, ++line);
        }
        catch (Exception exception) when (exception is NotSupportedException or InvalidDataException)
        {
            throw new InputException($"{path}:{line + 1}: the row does not end. Look for an open quote.");
        }

        return table.Lines.Count > 0 ? table : throw new InputException($"{path}: there are no rows below the header.");
    });

    private static (string[] Names, char Separator, int Line) FindHeader(
        TextReader text, string path, string[] required)
    {
        for (var number = 1; number <= MaxTitleLines && ReadLine(text) is { } line; number++)
        {
            foreach (var separator in ",;\t|")
            {
                // NumPy's savetxt puts a # before the header.
                var names = Array.ConvertAll(line.TrimStart('#').Split(separator), name => name.Trim().Trim('"'));
                names = Array.ConvertAll(names, name => name is "X" or "Y" or "Z" ? name.ToLowerInvariant() : name);
                if (names.Length > 1 && required.All(names.Contains))
                    return (names, separator, number);
            }
        }

        throw new InputException(
            $"{path}: no header names the columns. Start with a line such as {string.Join(",", required)},u.");
    }

    // Unlike ReadLine, it gives up on a file that has no lines.
    private static string? ReadLine(TextReader text)
    {
        var line = new System.Text.StringBuilder();
        int next;
        while ((next = text.Read()) is not (-1 or '\r' or '\n') && line.Length < MaxHeaderLength)
            line.Append((char)next);
        if (next == '\r' && text.Peek() == '\n')
            text.Read();
        return next == -1 && line.Length == 0 ? null : line.ToString();
    }

    private void Add(SepReader.Row row, string[] names, int line)
    {
        var filled = row.ColCount;
        while (filled > 0 && row[filled - 1].Span.Trim().Trim('\x1a').IsEmpty)
            filled--;
        if (filled == 0 || row[0].Span.StartsWith('#'))
            return;
        if (filled > names.Length)
        {
            throw new InputException($"{Path}:{line}: the row has {filled} values for {names.Length} names. "
                + "If it has decimal commas, write points.");
        }

        if ((long)Lines.Count * Columns.Count >= MaxValues)
            throw new InputException($"{Path}: the file is too large. The limit is {MaxValues} values.");
        Lines.Add(line);
        for (var index = 0; index < names.Length; index++)
        {
            if (names[index].Length > 0)
                Columns[names[index]].Add(Parse(index < filled ? row[index].Span.Trim() : "", names[index], line));
        }
    }

    private double Parse(ReadOnlySpan<char> text, string column, int line)
    {
        if (text.ContainsAny('\u2212', '\u2013'))
            text = text.ToString().Replace('\u2212', '-').Replace('\u2013', '-');
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && double.IsFinite(value))
            return value;

        var shown = text[..Math.Min(text.Length, 40)].ToString();
        throw new InputException($"{Path}:{line}: " + (shown.Length == 0 ? $"column {column} has no value."
            : Regex.IsMatch(shown, @"^[-+]?\d*,\d+([eE][-+]?\d+)?$")
                ? $"{shown} in column {column} has a decimal comma. Write {shown.Replace(',', '.')}."
            : $"\"{shown}\" in column {column} is not a finite number."));
    }
}
