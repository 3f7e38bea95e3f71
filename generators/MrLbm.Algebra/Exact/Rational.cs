using System.Globalization;
using System.Numerics;

namespace MrLbm.Algebra;

/// <summary>An exact fraction in lowest terms. The default value is zero.</summary>
public readonly record struct Rational
{
    private readonly BigInteger denominatorLessOne;

    public Rational(BigInteger numerator, BigInteger denominator)
    {
        if (denominator.IsZero)
            throw new DivideByZeroException();
        var common = denominator.IsOne
            ? 1
            : BigInteger.GreatestCommonDivisor(numerator, denominator) * denominator.Sign;
        Numerator = numerator / common;
        denominatorLessOne = denominator / common - 1;
    }

    public BigInteger Numerator { get; }

    public BigInteger Denominator => denominatorLessOne + 1;

    public int Sign => Numerator.Sign;

    public bool IsZero => Numerator.IsZero;

    public bool IsInteger => denominatorLessOne.IsZero;

    /// <summary>About the number of bits in the numerator and the denominator together.</summary>
    public int Bits => BitsOf(Numerator) + BitsOf(Denominator);

    public static implicit operator Rational(int value) => new(value, 1);

    public static Rational operator -(Rational a) => new(-a.Numerator, a.Denominator);

    public static Rational operator +(Rational a, Rational b) =>
        new(a.Numerator * b.Denominator + b.Numerator * a.Denominator, a.Denominator * b.Denominator);

    public static Rational operator -(Rational a, Rational b) => a + -b;

    public static Rational operator *(Rational a, Rational b) =>
        new(a.Numerator * b.Numerator, a.Denominator * b.Denominator);

    public static Rational operator /(Rational a, Rational b) =>
        new(a.Numerator * b.Denominator, a.Denominator * b.Numerator);

    /// <summary>The value of digits with an optional point, times ten to <paramref name="exponent"/>.</summary>
    internal static Rational FromDecimal(string digits, int exponent)
    {
        var point = digits.IndexOf('.');
        var whole = BigInteger.Parse(digits.Replace(".", ""), CultureInfo.InvariantCulture);
        return new Rational(whole, 1) * ((Rational)10).Pow(exponent - (point < 0 ? 0 : digits.Length - 1 - point));
    }

    public Rational Abs() => Sign < 0 ? -this : this;

    public Rational Pow(int exponent) => exponent >= 0
        ? new(BigInteger.Pow(Numerator, exponent), BigInteger.Pow(Denominator, exponent))
        : new(BigInteger.Pow(Denominator, -exponent), BigInteger.Pow(Numerator, -exponent));

    /// <summary>The nearest double, the same on every platform.</summary>
    public double ToDouble()
    {
        if (IsZero)
            return 0;

        // A quotient of 61 or 62 bits, whose last bit records any remainder, rounds as the fraction does.
        var size = BigInteger.Abs(Numerator);
        var shift = 61 - BitsOf(size) + BitsOf(Denominator);
        var quotient = BigInteger.DivRem(size << Math.Max(shift, 0), Denominator << Math.Max(-shift, 0), out var rest);
        var value = (double)((long)quotient | (rest.IsZero ? 0L : 1L));
        return Sign * value * Math.Pow(2, -shift / 2) * Math.Pow(2, -shift - -shift / 2);
    }

    public override string ToString() => Numerator.ToString(CultureInfo.InvariantCulture)
        + (IsInteger ? "" : "/" + Denominator.ToString(CultureInfo.InvariantCulture));

    private static int BitsOf(BigInteger value)
    {
        var size = BigInteger.Abs(value);
        var bits = size <= int.MaxValue ? 0 : 8 * (size.ToByteArray().Length - 2);
        for (var top = (int)(size >> bits); top != 0; top >>= 1)
            bits++;
        return bits;
    }
}
