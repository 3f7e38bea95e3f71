using System.Text.RegularExpressions;

namespace MrLbm.Cli;

/// <summary>The numbers of one column, and what its other cells were.</summary>
internal sealed partial class TableColumn(string name, Spool? spool)
{
    // People rarely type this many characters after the point in every row, and formats such as %f and %e do.
    private const int FormattedTail = 5;
    private const int FormattedRows = 10;

    private (int Line, TableCell Cell)? firstText;
    private (int Line, TableCell Cell)? firstGrouped;
    private bool hasDecimalPoint;
    private int commonTail;
    private int lastTail;
    private double lastNumber;

    public string Name => name;

    /// <summary>A value for each row, which is NaN where the cell is no number. Empty if there is no name.</summary>
    public PagedNumbers Values { get; } = new(spool);

    public bool HasNumber { get; private set; }

    public bool HasDecimalComma { get; private set; }

    public bool IsAllNumbers => HasNumber && firstText is null;

    /// <summary>Whether each number is one more than the one before, as in an index.</summary>
    public bool CountsRows { get; private set; } = true;

    public bool IsAllEmpty { get; private set; } = true;

    public bool HasEmptyCell { get; private set; }

    /// <summary>The first cell without quotes that is neither a number nor a placeholder for one.</summary>
    public (int Line, TableCell Cell)? FirstWord { get; private set; }

    public void Add(TableCell cell, int line)
    {
        IsAllEmpty &= cell.IsEmpty && !cell.IsQuoted;
        if (cell.TryParse(out var value))
        {
            CountsRows &= !HasNumber || value == lastNumber + 1;
            lastNumber = value;
            NoteNumber(cell, line);
        }
        else
        {
            NoteText(cell, line);
            value = double.NaN;
        }

        if (name.Length > 0)
            Values.Add(value);
    }

    /// <summary>Why the column cannot be used, if so.</summary>
    /// <param name="tableHasDecimalCommas">Whether a point may therefore separate thousands.</param>
    /// <param name="unendedLine">The last line, if the file ends in this column's cell without a line break.</param>
    public (int Line, string Message)? Fault(bool tableHasDecimalCommas, int? unendedLine)
    {
        if (firstText is var (line, cell))
            return (line, WhyNoNumber(cell));
        if (tableHasDecimalCommas && !hasDecimalPoint && firstGrouped is var (groupedLine, grouped))
        {
            return (groupedLine, $"the point of {grouped} in column {name} may separate thousands, since other cells "
                + "have decimal commas. Write all numbers with a decimal point and nothing between the thousands.");
        }

        if (unendedLine is { } last && Values.Count >= FormattedRows && commonTail >= FormattedTail &&
            lastTail < commonTail)
        {
            return (last, $"the file seems cut off, since the last number of column {name} is shorter than all "
                + "others. Write the file again or, if the number is whole, end its line.");
        }

        return null;
    }

    private void NoteNumber(TableCell cell, int line)
    {
        var point = cell.Text.IndexOf('.');
        if (point >= 0 && !hasDecimalPoint)
        {
            if (ThousandsPoint().IsMatch(cell.Text))
                firstGrouped ??= (line, cell);
            else
                hasDecimalPoint = true;
        }

        // The common tail is that of the rows before this one, and 0 once two of them differ.
        commonTail = Values.Count == 1 || commonTail == lastTail ? lastTail : 0;
        lastTail = point < 0 ? 0 : cell.Text.Length - point - 1;
        HasNumber = true;
    }

    private void NoteText(TableCell cell, int line)
    {
        firstText ??= (line, cell);
        HasEmptyCell |= cell.IsEmpty;
        HasDecimalComma = HasDecimalComma
            || (cell.Text.Contains(',') && DecimalComma().IsMatch(cell.Text) && !ThousandsComma().IsMatch(cell.Text));
        if (FirstWord is null && !cell.IsEmpty && !cell.IsQuoted && !cell.IsPlaceholder)
            FirstWord = (line, cell);
    }

    private string WhyNoNumber(TableCell cell)
    {
        var text = cell.ToString();
        if (cell.IsEmpty)
            return $"column {name} has no value. Give one, or start the line with #.";
        if (ThousandsComma().IsMatch(text))
        {
            return $"{text} in column {name} has a comma. Write {text.Replace(",", "")}"
                + (DecimalComma().IsMatch(text) ? $" or {text.Replace(',', '.')}, whichever is meant." : ".");
        }

        return DecimalComma().IsMatch(text)
            ? $"{text} in column {name} has a decimal comma. Write {text.Replace(".", "").Replace(',', '.')}."
            : $"\"{text}\" in column {name} is not a finite number. Correct it, or start the line with #.";
    }

    [GeneratedRegex(@"^[-+]?(\d*|\d{1,3}(\.\d{3})+),\d+([eE][-+]?\d+)?$")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$")]
    private static partial Regex ThousandsComma();

    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2}\.\d{3}$")]
    private static partial Regex ThousandsPoint();
}
