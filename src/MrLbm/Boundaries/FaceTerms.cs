using System.Runtime.CompilerServices;
using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Boundaries;

/// <summary>
/// What the faces with values add to the reflected populations of a few cells:
/// <c>equilibrium[Population] - Sign * equilibrium[Reflected]</c>, or the result of a program's own rule.
/// </summary>
/// <remarks>
/// The equilibrium is that of the cell's own moments, as in the collision, but for those that the face gives. These are
/// averaged over all finest links into the cell, so a coarse cell lets in what its finest cells would.
/// </remarks>
internal sealed class FaceTerms
{
    /// <summary>The cells that one set of terms may belong to.</summary>
    public const int MaxCells = 64;

    /// <summary>The states whose equilibria are computed together.</summary>
    private const int Batch = 64;

    private readonly Model model;
    private readonly State[] states;
    private readonly Term[] terms;

    /// <summary>For each state, the mean profile of each moment. Read only where it is given and steady.</summary>
    private readonly double[] profiles;

    /// <summary>For each state, where its first link crosses the face. Empty if no step needs that.</summary>
    private readonly Point[] crossings;

    /// <param name="model">The scheme and the grid.</param>
    /// <param name="bundles">Each with the number of the cell that it enters. Their plans must have values.</param>
    public FaceTerms(Model model, IReadOnlyList<(int Cell, LinkBundle Links)> bundles)
    {
        (this.model, Count) = (model, bundles.Count);
        var (allStates, allTerms) = (new List<State>(), new List<Term>());
        var shared = new Dictionary<(int Cell, int Sides), int>();
        foreach (var (index, (cell, links)) in bundles.Index())
        {
            var plan = links.Plan;
            if (plan.Face.Rule is not null)
            {
                // A program's rule is a function of the point, so each finest link asks it.
                foreach (var finest in links.FluidCells(model))
                    allTerms.Add(new(AddState(cell, new(plan, finest, finest)), index, 1.0 / links.Size.Volume, plan));
            }
            else if (Array.Exists(plan.Values!, value => value is { VariesAlongFace: true }))
            {
                allTerms.Add(new(AddState(cell, links), index, 1, plan));
            }
            else
            {
                if (!shared.TryGetValue((cell, plan.Sides), out var state))
                    shared[(cell, plan.Sides)] = state = AddState(cell, links);
                allTerms.Add(new(state, index, 1, plan));
            }
        }

        (states, terms) = ([.. allStates], [.. allTerms.OrderBy(term => term.State)]);
        profiles = [.. states.SelectMany(state => state.Links.Plan.Values!.Select(value =>
            value is { ProfileVariesInTime: false } ? state.Links.MeanOf(value, 0, model) : 0))];
        crossings = Array.Exists(states, state => AsksAtEachStep(state.Links.Plan))
            ? Array.ConvertAll(states, state => state.Links.Plan.CrossingOf(state.Links.First, model.Grid))
            : [];

        int AddState(int cell, LinkBundle links)
        {
            allStates.Add(new(cell, links));
            return allStates.Count - 1;
        }
    }

    /// <summary>The number of bundles.</summary>
    public int Count { get; }

    /// <summary>Computes the term of each bundle. Several threads may do so together.</summary>
    /// <param name="cells">Rows with the populations of the cells, after the collision.</param>
    /// <param name="time">When the links cross the face.</param>
    /// <param name="results">Takes one term for each bundle.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void Evaluate(ReadOnlySpan<double> cells, double time, Span<double> results)
    {
        var (momentCount, populationCount) = (model.MomentCount, model.PopulationCount);
        Span<double> ofCells = stackalloc double[cells.Length / populationCount * momentCount];
        Span<double> moments = stackalloc double[Batch * momentCount];
        Span<double> equilibria = stackalloc double[Batch * populationCount];
        model.Kernels.Moments(cells, ofCells);
        results[..Count].Clear();

        for (int first = 0, next = 0; first < states.Length; first += Batch)
        {
            var count = Math.Min(Batch, states.Length - first);
            var lanes = Row.CountFor(count) * Row.Length;
            FillMoments(first, count, ofCells, time, moments[..(lanes * momentCount)]);
            model.Kernels.Equilibrium(moments[..(lanes * momentCount)], equilibria[..(lanes * populationCount)]);
            for (; next < terms.Length && terms[next].State < first + count; next++)
            {
                var (state, bundle, weight, plan) = terms[next];
                var equilibrium = equilibria[Row.IndexOf(state - first, 0, populationCount)..];
                results[bundle] += weight * (plan.Face.Rule is null
                    ? equilibrium[plan.Population * Row.Length] - plan.Sign * equilibrium[plan.Reflected * Row.Length]
                    : AskRule(state, plan, cells, equilibrium, time));
            }
        }
    }

    private static bool AsksAtEachStep(FacePlan plan) =>
        plan.Face.Rule is not null || Array.Exists(plan.Values!, value => value is { ProfileVariesInTime: true });

    /// <summary>The moments of some states: the face's where it gives them, and else the cell's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillMoments(int first, int count, ReadOnlySpan<double> ofCells, double time, Span<double> moments)
    {
        var momentCount = model.MomentCount;
        moments[^(Row.Length * momentCount)..].Clear();
        for (var moment = 0; moment < momentCount; moment++)
        {
            var (factored, factor) = (default(FaceValue), 1.0);
            for (var i = 0; i < count; i++)
            {
                ref readonly var state = ref states[first + i];
                ref var result = ref moments[Row.IndexOf(i, moment, momentCount)];
                if (state.Links.Plan.Values![moment] is not { } value)
                {
                    result = ofCells[Row.IndexOf(state.Cell, moment, momentCount)];
                    continue;
                }

                if (!ReferenceEquals(value, factored))
                    (factored, factor) = (value, value.FactorAt(time));
                result = factor * (value.ProfileVariesInTime
                    ? ProfileAt(first + i, value, time)
                    : profiles[(first + i) * momentCount + moment]);
            }
        }
    }

    private double ProfileAt(int state, FaceValue value, double time)
    {
        var links = states[state].Links;
        return links.First == links.Last ? value.Profile(crossings[state], time) : links.MeanOf(value, time, model);
    }

    private double AskRule(
        int state, FacePlan plan, ReadOnlySpan<double> cells, ReadOnlySpan<double> equilibria, double time)
    {
        Span<double> cell = stackalloc double[model.PopulationCount];
        Span<double> equilibrium = stackalloc double[model.PopulationCount];
        Row.Read(cells, states[state].Cell, cell);
        Row.Read(equilibria, 0, equilibrium);
        return plan.Face.Rule!(new Incoming
        {
            Population = plan.Population,
            Position = crossings[state],
            Time = time,
            Cell = cell,
            Equilibrium = equilibrium,
        });
    }

    /// <summary>One equilibrium: of a cell, with the face's values over some links.</summary>
    private readonly record struct State(int Cell, LinkBundle Links);

    /// <summary>What one state adds to the term of one bundle.</summary>
    private readonly record struct Term(int State, int Bundle, double Weight, FacePlan Plan);
}
