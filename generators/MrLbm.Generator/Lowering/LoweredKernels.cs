using MrLbm.Generator.Checking;

namespace MrLbm.Generator.Lowering;

/// <summary>The code of every kernel of a scheme.</summary>
internal sealed class LoweredKernels
{
    private readonly SchemeModel model;
    private readonly Transforms transforms;
    private readonly Sources sources;
    private readonly List<Polynomial> constants = [];
    private readonly ValueTable origins = new();
    private readonly RestSample rest;

    private LoweredKernels(SchemeModel model)
    {
        (this.model, transforms, sources) = (model, new Transforms(model), new Sources(model));
        Collide = Cheapest(Collisions(model, sources));

        if (sources.SizeIfOptional() is { } size)
        {
            var plain = model with { Conserved = [.. model.Conserved.Select(row => row with { Source = 0 })] };
            constants.Add(size);
            WithoutSources = (constants.Count - 1, Cheapest(Collisions(plain, new(plain))));
        }

        var backward = transforms.Backward(Enumerable.Range(0, transforms.Populations.Count));
        var equilibria = model.Equilibria.ToList();
        Equilibrium = ToPopulations(backward, equilibria);
        if (sources.HalfSteps.Any(half => !half.IsZero))
        {
            var halfSteps = sources.HalfSteps.Select(model.Algebra.Group).ToList();
            var shifted = equilibria.ConvertAll(m => m - sources.Shift(m, sources.At([]), halfSteps));
            Initialize = ToPopulations(backward, shifted);
        }

        var stored = transforms.Forward(model.Matrix.Rows.Take(model.Conserved.Count));
        var moments = sources.Solve([.. stored.Select(model.Algebra.Group)]).Moments;
        Moments = Cheapest([new KernelPlan(transforms.Populations, moments, [])]);
        Definitions = Cheapest([OfState([.. model.Fields.Select(field => field.Value)])]);

        Prepare = OfParameters(constants);
        rest = new(Prepare, Equilibrium, moment => model.Conserved[moment] is { Axis: not null } or { IsGiven: true });
        Rates = OfParameters(
            [.. model.Relaxed.Select(row => row.Rate.Dependence == Dependence.State ? null : row.Rate)]);
        ConservedRows = OfParameters([.. model.Matrix.Rows.Take(model.Conserved.Count).SelectMany(row => row)
            .Select(entry => entry.IsZero ? null : entry)]);
        Regularity = OfParameters([.. model.Matrix.NonZero.Select(StandsOut)]);
    }

    public Kernel Collide { get; }

    /// <summary>For sources that are off by default: a constant that is zero then, and the cheaper collision.</summary>
    public (int Switch, Kernel Collide)? WithoutSources { get; }

    public Kernel Equilibrium { get; }

    /// <summary>Null where it is the same as <see cref="Equilibrium"/>.</summary>
    public Kernel? Initialize { get; }

    public Kernel Moments { get; }

    public Kernel Definitions { get; }

    /// <summary>What depends on the parameters alone, in the order of the outputs of <see cref="Prepare"/>.</summary>
    public IReadOnlyList<Polynomial> Constants => constants;

    /// <summary>The inputs of this kernel and the next three are the parameters, then dx.</summary>
    public Kernel Prepare { get; }

    public Kernel Rates { get; }

    /// <summary>The entries of these rows of M, one row after the other.</summary>
    public Kernel ConservedRows { get; }

    /// <summary>Conditions that all hold if M is regular.</summary>
    public Kernel Regularity { get; }

    public static LoweredKernels Lower(SchemeModel model) => new(model);

    /// <summary>Those of a collision. All collisions share the ones that are equal.</summary>
    public Origins OriginsOf(Kernel collision) => new(collision, origins, rest);

    private IEnumerable<KernelPlan> Collisions(SchemeModel scheme, Sources ofScheme) => scheme.Frame is { } frame
        ? [new FrameRelaxation(scheme, frame, transforms, ofScheme).Plan()]
        : new Relaxation(scheme, transforms, ofScheme).Plans();

    private Kernel Cheapest(IEnumerable<KernelPlan> plans) =>
        KernelBuilder.Build(plans.OrderBy(plan => KernelBuilder.Build(plan, []).Operations.Total).First(), constants);

    private Kernel ToPopulations(LinearMap backward, List<Polynomial> moments) => Cheapest(transforms.Spellings(moments)
        .Select(spelling => OfState(backward.ApplyTransposed(LinearMap.Share(model.Algebra, spelling)))));

    private KernelPlan OfState(IReadOnlyList<Polynomial> outputs) =>
        new([.. model.Conserved.Select(row => row.Symbol)], outputs, [.. transforms.Labels(sources.At([]))]);

    private Kernel OfParameters(IReadOnlyList<Polynomial?> outputs) => KernelBuilder.Build(
        new KernelPlan([.. model.Parameters.Select(parameter => parameter.Symbol), model.Dx], outputs, []), null);

    // Whether a sum is larger than its round-off. That is false for NaN and for infinity too.
    private Polynomial StandsOut(Polynomial value)
    {
        var algebra = model.Algebra;
        var terms = value.AsAtom is { Operation: Operation.Group } group ? group.Operands[0].Terms : value.Terms;
        var size = Polynomial.Sum(terms.Select(term => algebra.Call(Operation.Abs, term)));
        return algebra.Call(Operation.Less, size * MomentMatrix.Cancellation, algebra.Call(Operation.Abs, value));
    }
}
