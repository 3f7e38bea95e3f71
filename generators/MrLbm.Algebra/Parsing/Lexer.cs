using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace MrLbm.Algebra;

internal enum TokenKind
{
    Number, Name, Symbol, End,
}

/// <summary>A token. The text of a symbol is its plain spelling: <c>^</c> for <c>**</c>.</summary>
internal readonly record struct Token(TokenKind Kind, string Text, TextRange Range);

/// <summary>Cuts a formula into tokens.</summary>
internal static class Lexer
{
    private static readonly Regex Number = new(@"\G([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+\u2212]?[0-9]+)?");

    // Longer spellings come first.
    private static readonly (string Written, string Plain)[] Symbols =
    [
        ("**", "^"), ("\u2212", "-"), ("\u2013", "-"), ("\u2010", "-"), ("\u2011", "-"), ("\u2012", "-"),
        ("\u00d7", "*"), ("\u00b7", "*"), ("\u2264", "<="), ("\u2265", ">="), ("\u2260", "!="),
        .. "<= >= == != && || + - * / ^ < > ( ) [ ] ,".Split(' ').Select(symbol => (symbol, symbol)),
    ];

    public static List<Token> Read(string text)
    {
        var tokens = new List<Token>();
        for (var position = 0; position < text.Length;)
        {
            if (char.IsWhiteSpace(text[position]))
            {
                position++;
                continue;
            }

            tokens.Add(Next(text, position));
            position = tokens[^1].Range.End;
        }

        tokens.Add(new Token(TokenKind.End, "", new TextRange(text.Length, text.Length)));
        return tokens;
    }

    public static bool StartsName(char character) => char.IsLetter(character) || character == '_';

    public static bool ContinuesName(char character) => StartsName(character) || char.IsDigit(character);

    public static NumberSyntax ToNumber(Token token)
    {
        var parts = token.Text.Split('e', 'E');
        var exponent = parts.Length == 1 ? 0 : BigInteger.Parse(parts[1], CultureInfo.InvariantCulture);
        if (parts[0].Length <= FormulaParser.MaxDigits && BigInteger.Abs(exponent) <= FormulaParser.MaxExponent)
        {
            var exact = Rational.FromDecimal(parts[0], (int)exponent);
            if (exact.ToDouble() is var value && !double.IsInfinity(value))
                return new NumberSyntax(token.Range, exact, value);
        }

        throw new FormulaException(FormulaFault.Limit, token.Range,
            $"A number must be below 1.8e308, with at most {FormulaParser.MaxDigits} digits and an exponent within "
            + $"±{FormulaParser.MaxExponent}.");
    }

    private static Token Next(string text, int start)
    {
        if (Number.Match(text, start) is { Success: true } number)
            return new Token(TokenKind.Number, number.Value.Replace('\u2212', '-'), Range(number.Length));

        if (StartsName(text[start]))
        {
            var length = 1;
            while (start + length < text.Length && ContinuesName(text[start + length]))
                length++;
            return new Token(TokenKind.Name, text.Substring(start, length), Range(length));
        }

        foreach (var (written, plain) in Symbols)
        {
            if (string.CompareOrdinal(text, start, written, 0, written.Length) == 0)
                return new Token(TokenKind.Symbol, plain, Range(written.Length));
        }

        throw new FormulaException(FormulaFault.Syntax, Range(1), Unexpected(text[start]));

        TextRange Range(int length) => new(start, start + length);
    }

    private static string Unexpected(char character) => character switch
    {
        '=' => "A formula has no '='. To compare, write '=='.",
        '&' => "Write '&&' instead of '&'.",
        '|' => "Write '||' instead of '|', or abs(x) for |x|.",
        '²' or '³' => $"Write a power with '^', as in x^{(character == '²' ? '2' : '3')}.",
        '?' or ':' => "Write a choice as if(condition, a, b).",
        > ' ' and <= '~' => $"A formula has no '{character}'.",
        _ => $"A formula has no character U+{(int)character:X4}.",
    };
}
