using MrLbm.Generator.Checking;

namespace MrLbm.Generator.Lowering;

/// <summary>The half step of source that makes a scheme second-order in time.</summary>
/// <remarks>
/// The populations hold the moments m~, and a user sees m = m~ + y, where y = dt/2 S(m). A collision adds 2 y to m~,
/// which is the trapezoidal rule for m. Relaxed moments are shifted likewise, by the change of their equilibrium
/// along y, as in Guo's forcing.
/// </remarks>
internal sealed class Sources
{
    // Newton's method starts O(dt) away, and its errors then are O(dt^3), O(dt^7) and O(dt^15).
    private const int NewtonSteps = 3;

    private readonly SchemeModel model;
    private readonly Symbolics algebra;
    private readonly List<int> driven;
    private readonly List<Derivative> derivatives;

    public Sources(SchemeModel model)
    {
        (this.model, algebra) = (model, model.Algebra);
        driven = [.. Enumerable.Range(0, model.Conserved.Count).Where(k => !model.Conserved[k].Source.IsZero)];
        derivatives = driven.ConvertAll(k => new Derivative(algebra, model.Conserved[k].Symbol, guarded: true));
        HalfSteps = [.. model.Conserved.Select(row => row.Source * model.Dt * new Rational(1, 2))];
    }

    /// <summary>y for each conserved moment, as a formula of m.</summary>
    public IReadOnlyList<Polynomial> HalfSteps { get; }

    /// <summary>A sum of parameters that is zero only if all sources are, if the defaults make it so.</summary>
    public Polynomial? SizeIfOptional()
    {
        var size = Polynomial.Sum(model.Conserved.SelectMany(row => row.Source.Collect(atom => atom.IsState))
            .Select(term => algebra.Call(Operation.Abs, term.Coefficient)));
        var defaults = new Evaluation(symbol => model.Parameters.FirstOrDefault(p => p.Symbol == symbol)?.Default ?? 1);
        return size.Dependence == Dependence.Parameter && defaults.Of(size) == 0 ? size : null;
    }

    /// <summary>The values of formulas where the conserved moments are <paramref name="moments"/>.</summary>
    public Substitution At(IEnumerable<Polynomial> moments) =>
        new(algebra, model.Conserved.Zip(moments, (row, value) => (row.Symbol, value)));

    /// <summary>Solves y = dt/2 S(m~ + y), and returns m and y. One step is exact for linear sources.</summary>
    public (Polynomial[] Moments, Polynomial[] HalfSteps) Solve(IReadOnlyList<Polynomial> stored)
    {
        var jacobian = driven.ConvertAll(k => derivatives.ConvertAll(derivative => derivative.Of(HalfSteps[k])));
        var linear = !Atom.Within(jacobian.SelectMany(row => row))
            .Any(atom => driven.Exists(k => model.Conserved[k].Symbol == atom));
        var y = stored.Select(_ => Polynomial.Zero).ToArray();
        for (var step = 0; step < (linear ? 1 : NewtonSteps); step++)
        {
            var at = At(Moments());
            var change = Eliminate([.. driven.Select((k, i) => jacobian[i]
                .Select((slope, j) => (i == j ? 1 : 0) - at.Apply(slope))
                .Append(at.Apply(HalfSteps[k]) - y[k]).ToArray())]);
            for (var i = 0; i < driven.Count; i++)
                y[driven[i]] = algebra.Group(y[driven[i]] + change[i]);
        }

        return (Moments(), y);

        Polynomial[] Moments() => [.. stored.Zip(y, (value, half) => algebra.Group(value + half))];
    }

    /// <summary>The change of an equilibrium along the half steps <paramref name="y"/>.</summary>
    public Polynomial Shift(Polynomial equilibrium, Substitution at, IReadOnlyList<Polynomial> y) =>
        Polynomial.Sum(driven.Select((k, i) => algebra.Product(at.Apply(derivatives[i].Of(equilibrium)), y[k])));

    // The matrix is the identity less O(dt), so it needs no pivoting. The last column is the right-hand side.
    private Polynomial[] Eliminate(Polynomial[][] rows)
    {
        for (var k = 0; k < rows.Length; k++)
        {
            var reciprocal = algebra.Power(rows[k][k], -1);
            var pivotRow = rows[k] = Array.ConvertAll(
                rows[k], entry => algebra.Group(algebra.Product(entry, reciprocal)));
            foreach (var row in rows.Where(row => row != pivotRow))
            {
                for (var j = k + 1; j < row.Length; j++)
                    row[j] -= algebra.Product(row[k], pivotRow[j]);
            }
        }

        return Array.ConvertAll(rows, row => row[^1]);
    }
}
