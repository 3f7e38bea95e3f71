namespace MrLbm.Algebra;

/// <summary>Derivatives with respect to one symbol. A jump counts as flat.</summary>
/// <param name="algebra">The maker of the symbol.</param>
/// <param name="symbol">The variable.</param>
/// <param name="guarded">Whether a root of zero has slope 0, so that sqrt(u^2 + v^2) at rest gives no NaN.</param>
public sealed class Derivative(Symbolics algebra, Atom symbol, bool guarded = false)
{
    private readonly Dictionary<Atom, Polynomial> slopes = new() { [symbol] = 1 };

    public Polynomial Of(Polynomial value)
    {
        foreach (var atom in Atom.Within([value], slopes.ContainsKey))
            slopes[atom] = atom.IsCondition ? 0 : OfCall(atom, [.. atom.Operands.Select(OfSum)]);
        return OfSum(value);
    }

    private Polynomial OfSum(Polynomial sum) => Polynomial.Sum(
        from term in sum.Terms
        from factor in term.Monomial.Factors
        where !slopes[factor.Atom].IsZero
        let rest = new Term(term.Coefficient * factor.Exponent, term.Monomial / Monomial.Of(factor.Atom))
        select algebra.Product(rest, slopes[factor.Atom]));

    private Polynomial OfCall(Atom call, Polynomial[] inner)
    {
        if (inner.All(slope => slope.IsZero))
            return 0;

        var x = call.Operands[0];
        return call.Operation switch
        {
            Operation.If => algebra.Call(Operation.If, x, inner[1], inner[2]),
            Operation.Min => algebra.Call(Operation.If, Less(x, call.Operands[1]), inner[0], inner[1]),
            Operation.Max => algebra.Call(Operation.If, Less(x, call.Operands[1]), inner[1], inner[0]),
            Operation.Power => OfPower(call, inner),
            _ => algebra.Product(Outer(call, x), inner[0]),
        };
    }

    private Polynomial Outer(Atom call, Polynomial x) => call.Operation switch
    {
        Operation.Group => 1,
        Operation.Sin => algebra.Call(Operation.Cos, x),
        Operation.Cos => -algebra.Call(Operation.Sin, x),
        Operation.Tan => 1 + algebra.Power(call, 2),
        Operation.Tanh => 1 - algebra.Power(call, 2),
        Operation.Exp => call,
        Operation.Log => algebra.Power(x, -1),
        Operation.Sqrt => AwayFromZero(x, algebra.Quotient(new Rational(1, 2), call)),
        Operation.Abs => algebra.Call(Operation.Sign, x),
        _ => 0,
    };

    // d(x^y) = y x^(y - 1) dx + x^y log(x) dy
    private Polynomial OfPower(Atom call, Polynomial[] inner)
    {
        var (x, y) = (call.Operands[0], call.Operands[1]);
        return AwayFromZero(x,
            algebra.Product(algebra.Product(y, algebra.Call(Operation.Power, x, y - 1)), inner[0])
            + algebra.Product(call * algebra.Call(Operation.Log, x), inner[1]));
    }

    private Polynomial Less(Polynomial a, Polynomial b) => algebra.Call(Operation.Less, a, b);

    private Polynomial AwayFromZero(Polynomial x, Polynomial slope) =>
        guarded ? algebra.Call(Operation.If, algebra.Truth(x), slope, 0) : slope;
}
