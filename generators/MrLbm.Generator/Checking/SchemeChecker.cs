using System.Globalization;
using MrLbm.Generator.Diagnostics;
using MrLbm.Generator.Reading;

namespace MrLbm.Generator.Checking;

/// <summary>Turns a declaration into a model, or into the faults that prevent one.</summary>
internal sealed class SchemeChecker(SchemeDeclaration declaration, Symbolics algebra, FaultList faults)
{
    public const int MaxAttributes = 400;
    public const int MaxCharacters = 50_000;

    /// <summary>The model, or null after an error.</summary>
    public SchemeModel? Check()
    {
        if (!CheckOutline() || new LatticeChecker(declaration, faults).Check() is not { } lattice)
            return null;

        // Symbols are made in the order in which products print them: parameters, then moments.
        var scope = new NameTable(algebra, faults, lattice.Dimension);
        var parameters = Parameters(scope);
        var conserved = declaration.Of(AttributeKind.Conserved).ToList();
        var relaxed = declaration.Of(AttributeKind.Relaxed).ToList();
        var state = conserved.ConvertAll(each => scope.Declare(each["name"], NameKind.Conserved));
        var named = relaxed.ConvertAll(
            each => each.Find("Name") is { } name ? scope.Declare(name, NameKind.Relaxed) : null);
        var definitions = scope.Define(declaration.Of(AttributeKind.Define));

        var matrix = new MomentMatrixBuilder(algebra, scope, lattice, faults).Build([.. conserved, .. relaxed]);
        var conservedRows = conserved.Select((each, k) => new ConservedRow(
            each,
            state[k],
            AxisOf(each, matrix?.Rows[k], lattice, scope.Lambda),
            each.Find("Source") is { } source ? scope.Read(source, Usage.Source) ?? 0 : 0)).ToList();
        var relaxedRows = relaxed.Select((each, k) => new RelaxedRow(
            each,
            named[k],
            scope.Read(each["equilibrium"], Usage.Equilibrium) ?? 0,
            Rate(scope, each["rate"]))).ToList();
        if (matrix is null || faults.HasErrors)
            return null;

        var model = new SchemeModel(
            algebra, lattice, parameters, scope.Dx, conservedRows, relaxedRows, definitions, matrix);
        new FluxChecker(model, scope, faults).Check();
        if (faults.HasErrors)
            return null;

        scope.ReportUnused();
        return model;
    }

    private bool CheckOutline()
    {
        if (declaration.Type.Flaw is { } flaw)
            faults.Add(Catalogue.NotPartialStruct, FaultSite.Type, flaw);

        var name = declaration.Name;
        if (name.Text.Length == 0 || name.Text != name.Line || name.Text.Any(char.IsControl))
            faults.Add(Catalogue.InvalidName, name.Place, "A scheme's name is one line of text, with no spare spaces.");

        var characters = declaration.Attributes.SelectMany(attribute => attribute.Arguments)
            .Sum(argument => (long?)(argument.Value as string)?.Length);
        if (declaration.Attributes.Count <= MaxAttributes && characters <= MaxCharacters)
            return true;

        faults.Add(Catalogue.Limit, FaultSite.Type,
            $"A scheme has at most {MaxAttributes} attributes, with {MaxCharacters} characters in all.");
        return false;
    }

    private List<ModelParameter> Parameters(NameTable scope)
    {
        ModelParameter? lambda = null;
        var others = new List<ModelParameter>();
        foreach (var attribute in declaration.Of(AttributeKind.Parameter))
        {
            var (name, value) = (attribute["name"], attribute.Get<double>("default") ?? 0);
            var isLambda = name.Text == scope.Lambda.Name;
            if (!Evaluation.IsFinite(value) || (isLambda && value <= 0))
            {
                faults.Add(Catalogue.Value, attribute.At("default"),
                    $"The default of {name.Line} must be a {(isLambda ? "positive" : "finite")} number.");
            }

            if (!isLambda)
                others.Add(new ModelParameter(scope.Declare(name, NameKind.Parameter), value));
            else if (lambda is null)
                lambda = new ModelParameter(scope.Lambda, value);
            else
                faults.Add(Catalogue.DuplicateName, name.Place, "lambda is declared twice.");
        }

        return [lambda ?? new ModelParameter(scope.Lambda, 1), .. others];
    }

    private int? AxisOf(DeclaredAttribute moment, Polynomial[]? row, PopulationSet lattice, Polynomial lambda)
    {
        var declared = moment.Get<int>("Axis");
        if (declared < 0 || declared >= lattice.Dimension)
        {
            faults.Add(Catalogue.Dimension, moment.At("Axis"),
                $"The velocities are {lattice.Dimension}D, so Axis is from 0 to {lattice.Dimension - 1}.");
        }

        return declared ?? Enumerable.Range(0, lattice.Dimension).Cast<int?>().FirstOrDefault(axis =>
            lattice.ColumnsOf(moment.Block).All(h => row?[h] == lambda * lattice.Populations[h].Along(axis!.Value)));
    }

    private Polynomial Rate(NameTable scope, Field field)
    {
        var rate = scope.Read(field, Usage.Rate) ?? 1;
        if (rate.Dependence == Dependence.Constant
            && new Evaluation(_ => 0).Of(rate) is not (> 0 and <= 2) and var value)
        {
            var shown = value.ToString("G15", CultureInfo.InvariantCulture);
            faults.Add(Catalogue.Rate, field.Place, $"The rate is {shown}, but a relaxation is stable only in (0, 2].");
        }

        return rate;
    }
}
