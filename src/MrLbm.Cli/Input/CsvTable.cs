using System.Globalization;
using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace MrLbm.Cli;

/// <summary>The columns of numbers in a CSV file, as this tool, a script or a spreadsheet wrote it.</summary>
internal sealed class CsvTable(string path, char separator)
{
    public const long MaxValues = 1 << 28;

    private const int MaxTitleLines = 20;
    private const int MaxHeaderLength = 10_000;
    private const string SheetError = @"^#(N/[A-Z]|NV|[\p{Lu}¡¿/0]+[!?])$";

    private readonly List<int> cells = [];

    public string Path => path;

    /// <summary>The columns that have a name.</summary>
    public OrderedDictionary<string, List<double>> Columns { get; } = [];

    /// <summary>The line of each row.</summary>
    public List<int> Lines { get; } = [];

    /// <summary>For each column that is not all numbers, the message to give if that column is needed.</summary>
    public Dictionary<string, string> Faults { get; } = [];

    /// <summary>
    /// Reads a file. Its header is the first line that names the columns <paramref name="required"/>.
    /// </summary>
    public static CsvTable Read(string path, string[] required) => TextFile.Read(path, text =>
    {
        var (names, separator, header) = FindHeader(text, path, required);
        var table = new CsvTable(path, separator);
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

        if (required.FirstOrDefault(table.Faults.ContainsKey) is { } column)
            throw new InputException(table.Faults[column]);
        return table.Lines.Count > 0 ? table : throw new InputException($"{path}: there are no rows below the header.");
    });

    private static (string[] Names, char Separator, int Line) FindHeader(
        TextReader text, string path, string[] required)
    {
        for (var number = 1; number <= MaxTitleLines && ReadLine(text) is { } line; number++)
        {
            foreach (var separator in ",;\t| ")
            {
                // NumPy's savetxt puts a # before the header.
                var split = separator == ' ' ? StringSplitOptions.RemoveEmptyEntries : StringSplitOptions.None;
                var names = Array.ConvertAll(line.TrimStart('#').Split(separator, split), n => n.Trim().Trim('"'));
                names = Array.ConvertAll(names, name => name is "X" or "Y" or "Z" ? name.ToLowerInvariant() : name);
                if (names.Length < 2 || !required.All(names.Contains))
                    continue;

                // A title such as "u against x" has spaces too, but no numbers below it.
                while (separator == ' ' && text.Peek() == ' ')
                    text.Read();
                if (separator != ' ' || text.Peek() is '-' or '+' or '.' or (>= '0' and <= '9'))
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
        // Spaces align columns, so several of them are one separator.
        cells.Clear();
        for (var index = 0; index < row.ColCount; index++)
        {
            if (separator != ' ' || !row[index].Span.IsEmpty)
                cells.Add(index);
        }

        while (cells.Count > 0 && row[cells[^1]].Span.Trim().Trim('\x1a').IsEmpty)
            cells.RemoveAt(cells.Count - 1);
        if (cells.Count == 0 || IsComment(row[cells[0]].Span, isAlone: cells.Count == 1))
            return;
        if (cells.Count > names.Length)
        {
            throw new InputException($"{Path}:{line}: the row has {cells.Count} values for {names.Length} names. "
                + "If it has decimal commas, write points.");
        }

        if ((long)Lines.Count * Columns.Count >= MaxValues)
            throw new InputException($"{Path}: the file is too large. The limit is {MaxValues} values.");
        Lines.Add(line);
        for (var index = 0; index < names.Length; index++)
        {
            if (names[index] is { Length: > 0 } name)
                Columns[name].Add(Parse(index < cells.Count ? row[cells[index]].Span.Trim() : "", name));
        }
    }

    // A spreadsheet's #N/A, #DIV/0! or ##### stands for a value, and skipping its row would lose a point in silence.
    private bool IsComment(ReadOnlySpan<char> first, bool isAlone) => first.StartsWith('#')
        && (isAlone || !Regex.IsMatch(first, separator == ' ' ? SheetError : $"{SheetError}|^##+$"));

    private double Parse(ReadOnlySpan<char> text, string column)
    {
        if (text.ContainsAny('\u2212', '\u2013'))
            text = text.ToString().Replace('\u2212', '-').Replace('\u2013', '-');
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && double.IsFinite(value))
            return value;

        if (text.ContainsAny('\r', '\n'))
            throw new InputException($"{Path}:{Lines[^1]}: the row does not end. Look for an open quote.");
        if (!Faults.ContainsKey(column))
            Faults.Add(column, $"{Path}:{Lines[^1]}: {Fault(text[..Math.Min(text.Length, 40)].ToString(), column)}");
        return double.NaN;
    }

    private static string Fault(string text, string column) => text switch
    {
        "" => $"column {column} has no value.",
        _ when Regex.IsMatch(text, @"^[-+]?\d*,\d+([eE][-+]?\d+)?$") =>
            $"{text} in column {column} has a decimal comma. Write {text.Replace(',', '.')}.",
        _ => $"\"{text}\" in column {column} is not a finite number. Correct it, or start the line with #.",
    };
}
