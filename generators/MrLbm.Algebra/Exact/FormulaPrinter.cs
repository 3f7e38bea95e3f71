using System.Globalization;
using System.Text;

namespace MrLbm.Algebra;

/// <summary>Writes a polynomial in the language of formulas.</summary>
internal sealed class FormulaPrinter
{
    // Shared atoms are written out at each use, so the text of a small value can be huge.
    private const int MaxLength = 2000;

    private static readonly Dictionary<Operation, string> Infix = new()
    {
        [Operation.Power] = "^",
        [Operation.Less] = " < ",
        [Operation.LessOrEqual] = " <= ",
        [Operation.Equal] = " == ",
        [Operation.NotEqual] = " != ",
        [Operation.And] = " && ",
        [Operation.Or] = " || ",
    };

    private readonly StringBuilder text = new();
    private int depth;

    private bool IsFull => text.Length > MaxLength || depth > FormulaParser.MaxNesting;

    public static string Print(Polynomial value)
    {
        var printer = new FormulaPrinter();
        printer.Sum(value);
        return printer.text.ToString();
    }

    private void Sum(Polynomial value)
    {
        depth++;
        if (value.IsZero)
            text.Append('0');

        // A positive term leads if there is one: 1 - s, not -s + 1.
        var first = true;
        foreach (var term in value.Terms.OrderBy(term => term.Coefficient.Sign < 0))
        {
            var negative = term.Coefficient.Sign < 0;
            text.Append(first ? negative ? "-" : "" : negative ? " - " : " + ");
            first = false;
            if (IsFull)
            {
                text.Append('…');
                break;
            }

            Quotient(term);
        }

        depth--;
    }

    private void Quotient(Term term)
    {
        var size = term.Coefficient.Abs();
        Product(new Rational(size.Numerator, 1), term.Monomial.Map(exponent => Math.Max(exponent, 0)));

        var below = term.Monomial.Map(exponent => Math.Max(-exponent, 0));
        var count = below.Factors.Count + (size.IsInteger ? 0 : 1);
        if (count == 0)
            return;
        text.Append(count > 1 ? " / (" : " / ");
        Product(new Rational(size.Denominator, 1), below);
        text.Append(count > 1 ? ")" : "");
    }

    private void Product(Rational number, Monomial monomial)
    {
        var shown = number != 1 || monomial.IsOne;
        text.Append(shown ? number.ToString() : "");
        foreach (var (atom, exponent) in monomial.Factors)
        {
            text.Append(shown ? " * " : "");
            shown = true;
            var enclosed = atom.Operation == Operation.Power && exponent != 1;
            text.Append(enclosed ? "(" : "");
            Write(atom);
            text.Append(enclosed ? ")" : "");
            text.Append(exponent == 1 ? "" : "^" + exponent.ToString(CultureInfo.InvariantCulture));
        }
    }

    private void Write(Atom atom)
    {
        if (Infix.TryGetValue(atom.Operation, out var symbol))
        {
            Operand(atom, atom.Operands[0]);
            text.Append(symbol);
            Operand(atom, atom.Operands[1]);
            return;
        }

        text.Append(atom.Operation == Operation.Group ? "" : atom.Name);
        for (var i = 0; i < atom.Operands.Count; i++)
        {
            text.Append(i == 0 ? "(" : ", ");
            Sum(atom.Operands[i]);
        }

        text.Append(atom.Operands.Count > 0 ? ")" : "");
    }

    private void Operand(Atom infix, Polynomial operand)
    {
        var isWholeNumber = operand.AsRational is { IsInteger: true, Sign: >= 0 };
        var enclosed = infix.Operation == Operation.Power
            ? !isWholeNumber && operand.AsAtom?.Operation is null or Operation.Power
            : infix.Operation == Operation.And && operand.AsAtom?.Operation == Operation.Or;
        text.Append(enclosed ? "(" : "");
        Sum(operand);
        text.Append(enclosed ? ")" : "");
    }
}
