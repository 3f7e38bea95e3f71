using MrLbm.Generator.Diagnostics;
using MrLbm.Generator.Reading;

namespace MrLbm.Generator.Checking;

/// <summary>Holds each declared flux against the one that the scheme solves.</summary>
/// <remarks>
/// No normal form decides whether formulas with roots, powers and branches are equal, so they are compared at sample
/// points. A term that is the same for all states does not change the PDE, so each sample is a pair of states.
/// </remarks>
internal sealed class FluxChecker(SchemeModel model, NameTable scope, FaultList faults)
{
    private const int Samples = 64;
    private const double Tolerance = 1e-11;

    public void Check()
    {
        for (var moment = 0; moment < model.Fluxes.Count; moment++)
        {
            if (model.Conserved[moment].Declared.Find("Flux") is not { } field
                || faults.Attempt(field.Place, () => FormulaParser.ParseList(field.Text)) is not { } formulas)
            {
                continue;
            }

            if (formulas.Count == model.Lattice.Dimension)
            {
                for (var axis = 0; axis < formulas.Count; axis++)
                    Compare(moment, axis, field, formulas[axis]);
            }
            else
            {
                faults.Add(Catalogue.Dimension, field.Place, $"A flux has one formula per axis, between commas. "
                    + $"The velocities are {model.Lattice.Dimension}D, but this has {formulas.Count}.");
            }
        }
    }

    private void Compare(int moment, int axis, Field field, Syntax formula)
    {
        if (faults.Attempt(field.Place, () => scope.Read(field, formula, Usage.Flux)) is not { } declared)
            return;

        var solved = model.Fluxes[moment][axis];
        if (solved == declared || Agree(solved, declared))
            return;

        // The user's own words for the flux are the easiest to recognise, unless they are just a name.
        var text = model.Relaxed.FirstOrDefault(row => row.Equilibrium == solved)?.Declared["equilibrium"].Line;
        faults.Add(Catalogue.Flux, field.At(formula.Range),
            $"The flux of {model.Conserved[moment].Symbol.Name} along {"xyz"[axis]} is declared as "
            + $"{Field.OneLine(formula.Range.Of(field.Text))}, "
            + $"but the scheme solves {(text is null || FormulaParser.IsName(text) ? Print(solved) : text)}.");
    }

    private string Print(Polynomial value) => model.Algebra.Print(value);

    private bool Agree(Polynomial a, Polynomial b)
    {
        var verdicts = Enumerable.Range(0, Samples).Select(sample => AgreeAt(a, b, sample)).ToList();
        return !verdicts.Contains(false)
            && (verdicts.Contains(true) || model.Algebra.Expand(a - b).Dependence != Dependence.State);
    }

    // Null where a formula has no value.
    private static bool? AgreeAt(Polynomial a, Polynomial b, int sample)
    {
        var here = new Evaluation(symbol => SamplePoints.Value(symbol, sample));
        var there = new Evaluation(symbol => SamplePoints.Value(symbol, symbol.IsState ? sample + Samples : sample));
        var change = here.Of(a) - here.Of(b) - (there.Of(a) - there.Of(b));
        var size = here.SizeOf(a) + here.SizeOf(b) + there.SizeOf(a) + there.SizeOf(b);
        return Evaluation.IsFinite(size) ? Math.Abs(change) <= Tolerance * size : null;
    }
}
