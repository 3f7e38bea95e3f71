namespace MrLbm.Cli;

/// <summary>The columns of numbers in a text file, as this tool, a script or a spreadsheet wrote it.</summary>
internal sealed class CsvTable
{
    public const long MaxValues = 1 << 28;

    private readonly TableLines source;
    private readonly TableHeader header;
    private readonly TableColumn[] columns;

    private (int Line, int Width)? firstRow;
    private (int Line, int Width)? otherWidth;
    private bool hasValueAfterNames;

    private CsvTable(string path, TableLines source, TableHeader header, Spool? spool)
    {
        (Path, Lines) = (path, new(spool));
        (this.source, this.header) = (source, header);
        columns = Array.ConvertAll(header.Names[..header.Width], name => new TableColumn(name, spool));
        foreach (var column in columns.Where(column => column.Name.Length > 0))
        {
            if (!Columns.TryAdd(column.Name, column.Values))
                throw source.Mistake(header.Line, $"two columns are called {column.Name}. Rename one.");
        }
    }

    public string Path { get; }

    /// <summary>The columns that have a name.</summary>
    public OrderedDictionary<string, PagedNumbers> Columns { get; } = [];

    /// <summary>The line of each row.</summary>
    public PagedNumbers Lines { get; }

    /// <summary>For each column that is not all numbers, the message to give if that column is needed.</summary>
    public Dictionary<string, string> Faults { get; } = [];

    /// <summary>Reads a file whose header names the columns <paramref name="required"/>, and others.</summary>
    public static CsvTable Read(string path, string[] required, Spool? spool = null) => TextFile.Read(path, text =>
    {
        var lines = new TableLines(text, path);
        var header = HeaderSearch.Find(lines, path, required);
        var table = new CsvTable(path, lines, header, spool);
        var rows = new TableRows(lines, header);
        while (rows.MoveNext())
            table.Add(rows.Cells, rows.Line);

        table.EnsureFirstSeparatorHidesNoShift();
        table.FindFaults();
        if (required.FirstOrDefault(table.Faults.ContainsKey) is { } column)
            throw new InputException(table.Faults[column]);
        table.EnsureNoRowIsComment(rows);
        table.EnsureLastSeparatorsHideNoShift();
        table.EnsureWordsHideNoShift();
        return table.Lines.Count > 0 ? table : throw new InputException($"{path}: there are no rows below the header.");
    });

    private void Add(List<TableCell> cells, int line)
    {
        if ((long)Lines.Count * Columns.Count >= MaxValues)
            throw new InputException($"{Path}: the file is too large. The limit is {MaxValues} values.");
        Lines.Add(line);
        for (var index = 0; index < columns.Length; index++)
            columns[index].Add(cells[index], line);
        for (var index = columns.Length; index < cells.Count; index++)
            hasValueAfterNames |= !cells[index].IsEmpty;

        firstRow ??= (line, cells.Count);
        if (cells.Count != firstRow.Value.Width)
            otherWidth ??= (line, cells.Count);
    }

    private void FindFaults()
    {
        var hasDecimalCommas = columns.Any(column => column.HasDecimalComma);
        var unendedLine = Lines.Count > 0 && Lines[^1] == source.Unended ? source.Unended : null;
        foreach (var column in columns.Where(column => column.Name.Length > 0))
        {
            if (column.Fault(hasDecimalCommas, column == columns[^1] ? unendedLine : null) is var (line, message))
                Faults.Add(column.Name, $"{source.Place(line)}: {message}");
        }
    }

    // Among numbers, #3 is a row that was commented out. Among labels it may be one more.
    private void EnsureNoRowIsComment(TableRows rows)
    {
        if (rows.LabelLine is { } line && !(rows.LabelsAreNumbers && columns[0].IsAllNumbers))
        {
            throw source.Mistake(line, "this may be a comment, or a row whose first cell starts with #. "
                + "Put a space after the # of a comment, or quotes round the cell.");
        }
    }

    // A separator before the first name and one after each row leave the counts equal, and every name one too far.
    private void EnsureFirstSeparatorHidesNoShift()
    {
        if (columns[0] is { Name: "", HasNumber: true } first && !first.CountsRows
            && columns[^1] is { IsAllEmpty: true } last)
        {
            throw source.Mistake(header.Line, $"the first column has no name and {last.Name} has no values, so the "
                + "names may be shifted. Remove the separator before the first name, or name that column.");
        }
    }

    // Where the last cell may be empty, a separator at the end of some rows looks just like a field more or less.
    private void EnsureLastSeparatorsHideNoShift()
    {
        var last = columns[^1];
        var isAlwaysFilled = last.IsAllNumbers || !(last.HasNumber || last.HasEmptyCell);
        if (firstRow is { } first && otherWidth is { } other && (hasValueAfterNames || !isAlwaysFilled))
        {
            throw source.Mistake(other.Line, $"the row has {other.Width} fields and line {first.Line} has "
                + $"{first.Width}, counting empty ones at the end. Give every row the same number of separators.");
        }
    }

    // Between spaces, a remark of two words or a #comment makes up for a missing value, and lands among numbers.
    private void EnsureWordsHideNoShift()
    {
        if (header.Separator != TableSplitter.Blanks)
            return;
        bool HasWord(int index) => columns.ElementAtOrDefault(index)?.FirstWord is not null;
        foreach (var (index, column) in columns.Index())
        {
            if (column is { HasNumber: true, FirstWord: var (line, word) }
                && (word.Text.StartsWith('#') || HasWord(index - 1) || HasWord(index + 1)))
            {
                throw source.Mistake(line, $"\"{word}\" stands among the numbers of column {column.Name}, so a row "
                    + "may be shifted. Write nan for a missing value, and put quotes round text.");
            }
        }
    }
}
