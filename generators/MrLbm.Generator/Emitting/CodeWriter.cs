using System.Globalization;
using System.Security;
using System.Text;
using Microsoft.CodeAnalysis.CSharp;

namespace MrLbm.Generator.Emitting;

/// <summary>Indented C#, the same in every culture and on every platform.</summary>
internal sealed class CodeWriter
{
    private readonly StringBuilder text = new();
    private int depth;

    public static string Number(int value) => value.ToString(CultureInfo.InvariantCulture);

    public static string Number(double value)
    {
        if (double.IsInfinity(value))
            return value > 0 ? "double.PositiveInfinity" : "double.NegativeInfinity";

        // An editor may host the generator on .NET Framework, where "R" does not always read back.
        var digits = value.ToString("G15", CultureInfo.InvariantCulture);
        if (!double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var back) || back != value)
            digits = value.ToString("G17", CultureInfo.InvariantCulture);
        return digits.Any(character => character is '.' or 'E') ? digits : digits + ".0";
    }

    public static string Quote(string value) => SymbolDisplay.FormatLiteral(value, quote: true);

    public static string Xml(string value) => SecurityElement.Escape(value);

    /// <summary>Writes each line of <paramref name="lines"/> at the current depth.</summary>
    public void Line(string lines = "")
    {
        foreach (var line in lines.Replace("\r", "").Split('\n'))
            text.Append(' ', line.Length == 0 ? 0 : 4 * depth).Append(line).Append('\n');
    }

    public void Lines(IEnumerable<string> lines)
    {
        foreach (var line in lines)
            Line(line);
    }

    /// <summary>Writes a header, then a body between brackets.</summary>
    public void Block(string header, Action body, string open = "{", string close = "}")
    {
        Line(header);
        Line(open);
        depth++;
        body();
        depth--;
        Line(close);
    }

    public override string ToString() => text.ToString();
}
