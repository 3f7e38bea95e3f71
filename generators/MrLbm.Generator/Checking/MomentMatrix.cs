using MrLbm.Generator.Diagnostics;
using MrLbm.Generator.Reading;

namespace MrLbm.Generator.Checking;

/// <summary>M, by moment and population, and its inverse, by population and moment.</summary>
/// <param name="Rows">The conserved moments, then the relaxed ones.</param>
/// <param name="Inverse">The exact inverse.</param>
/// <param name="NonZero">M is regular for the parameters that make none of these zero.</param>
internal sealed record MomentMatrix(
    IReadOnlyList<Polynomial[]> Rows, IReadOnlyList<Polynomial[]> Inverse, IReadOnlyList<Polynomial> NonZero)
{
    /// <summary>A sum counts as zero where it is this small beside its terms.</summary>
    public static Rational Cancellation { get; } = ((Rational)10).Pow(-12);

    /// <summary>Whether a value is lost in the round-off of its terms at a point.</summary>
    public static bool Vanishes(Polynomial value, Evaluation point) =>
        point.SizeOf(value) is var size && Evaluation.IsFinite(size)
        && Math.Abs(point.Of(value)) <= Cancellation.ToDouble() * size;
}

/// <summary>Builds M from the declared moments, and inverts it block by block.</summary>
internal sealed class MomentMatrixBuilder(Symbolics algebra, NameTable scope, PopulationSet lattice, FaultList faults)
{
    private readonly Substitution[] atVelocity = [.. lattice.Populations.Select(population => new Substitution(
        algebra,
        scope.Axes.Select((axis, a) => (axis, (Polynomial)scope.Lambda * population.Along(a))),
        expand: true))];

    /// <summary>The matrix, or null after an error.</summary>
    public MomentMatrix? Build(IReadOnlyList<DeclaredAttribute> moments)
    {
        var rows = moments.Select(moment => faults.Attempt(moment.At("moment"), () => RowOf(moment)))
            .OfType<Polynomial[]>().ToList();
        if (rows.Count < moments.Count)
            return null;

        var inverse = rows.ConvertAll(_ => Zeros());
        var nonZero = new List<Polynomial>();
        var regular = true;
        foreach (var block in lattice.Blocks)
        {
            var columns = lattice.ColumnsOf(block);
            var own = Enumerable.Range(0, rows.Count).Where(k => moments[k].Block == block).ToList();
            var inversion = new Inversion(algebra, own.ConvertAll(k => columns.Select(h => rows[k][h]).ToArray()));
            if (inversion.Inverse is null || inversion.NonZero.Any(VanishesEverywhere))
            {
                ReportSingular([.. own.Select(k => moments[k]["moment"])], inversion.DependentRows);
                regular = false;
                continue;
            }

            nonZero.AddRange(inversion.NonZero.Where(value => value.Dependence != Dependence.Constant));
            for (var i = 0; i < own.Count; i++)
            {
                for (var j = 0; j < own.Count; j++)
                    inverse[columns[i]][own[j]] = inversion.Inverse[i][j];
            }
        }

        return regular ? new MomentMatrix(rows, inverse, [.. nonZero.Distinct()]) : null;
    }

    // Exact algebra does not know that sqrt(2)^2 is 2, so a determinant may be zero without looking it.
    private static bool VanishesEverywhere(Polynomial value) => Enumerable.Range(0, 4)
        .All(sample => MomentMatrix.Vanishes(value, new Evaluation(symbol => SamplePoints.Value(symbol, sample))));

    private Polynomial[] Zeros() => [.. lattice.Populations.Select(_ => Polynomial.Zero)];

    private Polynomial[] RowOf(DeclaredAttribute moment)
    {
        var (field, columns) = (moment["moment"], lattice.ColumnsOf(moment.Block));
        var entries = field.Line.StartsWith("[", StringComparison.Ordinal)
            ? FormulaParser.ParseRow(field.Text).Select(entry => scope.Read(field, entry, Usage.Row)).ToList()
            : [.. Enumerable.Repeat(scope.Read(field, FormulaParser.Parse(field.Text), Usage.Moment), columns.Count)];
        if (entries.Count != columns.Count)
        {
            throw new FaultException(new Fault(Catalogue.RowLength, field.Place,
                $"This row has {entries.Count} entries, but its block has {columns.Count} velocities."));
        }

        var row = Zeros();
        for (var i = 0; i < columns.Count; i++)
            row[columns[i]] = atVelocity[columns[i]].Apply(entries[i]);
        return !row.Any(IsNeverFinite) ? row : throw new FaultException(new Fault(
            Catalogue.Value, field.Place, "This moment has no finite value for one of the velocities."));
    }

    private static bool IsNeverFinite(Polynomial entry) => entry.Dependence <= Dependence.Scale
        && !((double[])[1, 1e-6, 1e6]).Any(scale => Evaluation.IsFinite(new Evaluation(_ => scale).Of(entry)));

    private void ReportSingular(List<Field> moments, IReadOnlyList<int> dependent)
    {
        var culprits = dependent.Count == 0 ? moments : [.. dependent.Select(index => moments[index])];
        var quoted = string.Join(", ", culprits.Select(moment => $"\"{moment.Line}\""));
        faults.Add(Catalogue.Singular, culprits[^1].Place, culprits.Count == 1
            ? $"M is singular: the moment {quoted} is zero for every velocity. Replace it."
            : $"M is singular: the moments {quoted} depend on each other for these velocities. Replace one of them.");
    }
}
