using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Boundaries;

/// <summary>What surfaces that move, slip or hold a value add to their links.</summary>
internal sealed class SurfaceTerms
{
    /// <summary>The contacts whose equilibria are computed together.</summary>
    private const int BatchSize = 64;

    private readonly Model model;
    private readonly Contact[] contacts;
    private readonly Batch[] batches;

    /// <summary>For each contact, the place of its cell in its batch.</summary>
    private readonly int[] cellOfContact;

    /// <summary>
    /// For each contact, each moment that its surface gives: the steady profile, and the present value.
    /// </summary>
    private readonly (double Profile, double Value)[] given;

    /// <summary>For each contact, the momentum that the flow along the surface brings in through its steps.</summary>
    private readonly Point[] carried;

    /// <summary>The block of a fluid's mass, or -1.</summary>
    private readonly int massBlock;

    private readonly double[] terms;
    private readonly Leakage leakage;
    private readonly Job evaluate;
    private readonly bool isSteady;
    private (double[] Values, double Time)? input;

    /// <param name="model">The scheme and the obstacles.</param>
    /// <param name="links">The links.</param>
    /// <param name="firstValue">Where its own values begin among the <see cref="ObstacleLinks.Values"/>.</param>
    public SurfaceTerms(Model model, SurfaceLinks links, int firstValue)
    {
        (this.model, contacts, evaluate) = (model, [.. Contact.Of(model, links)], Evaluate);
        (terms, leakage) = (new double[contacts.Length > 0 ? links.Count : 0], new Leakage(model, links, contacts));
        (carried, massBlock) = (new Point[contacts.Length], model.Blocks.Fluids is [] ? -1 : model.Blocks.OfMoment(0));
        isSteady = model.Setup.Obstacles.All(obstacle => obstacle.Surface.HasSteadyValues);
        given = new (double, double)[contacts.Length * model.MomentCount];
        for (var i = 0; i < given.Length; i++)
        {
            var contact = contacts[i / model.MomentCount];
            if (contact.Values?[i % model.MomentCount] is { ProfileVariesInTime: false } value)
                given[i].Profile = value.Profile(contact.Point, 0);
        }

        (batches, cellOfContact) = (new Batch[(contacts.Length + BatchSize - 1) / BatchSize], new int[contacts.Length]);
        for (var batch = 0; batch < batches.Length; batch++)
        {
            var some = contacts[(batch * BatchSize)..Math.Min(contacts.Length, (batch + 1) * BatchSize)];
            Index3[] cells = [.. some.Select(contact => contact.Cell).Distinct()];
            for (var i = 0; i < some.Length; i++)
                cellOfContact[batch * BatchSize + i] = Array.IndexOf(cells, some[i].Cell);
            batches[batch] = new(batch * BatchSize, some.Length, cells, firstValue + ValueCount);
            ValueCount += Row.CountFor(cells.Length) * model.RowSize;
        }
    }

    /// <summary>The room that it needs for the populations of its cells.</summary>
    public int ValueCount { get; }

    public IReadOnlyList<Contact> Contacts => contacts;

    /// <summary>The momentum that the flow along the surface brought in at a contact, in the last step.</summary>
    public Point CarriedAt(int contact) => carried[contact];

    /// <summary>The sites that it reads, each with its place in the values.</summary>
    public IEnumerable<(Site Site, int Place)> Sources() =>
        from batch in batches
        from cell in batch.Cells.Index()
        from population in Enumerable.Range(0, model.PopulationCount)
        select (new Site(cell.Item, population),
            batch.FirstValue + Row.IndexOf(cell.Index, population, model.PopulationCount));

    /// <summary>The terms of some links. It is empty if no link has one.</summary>
    public ReadOnlySpan<double> Of(int first, int count) => terms.Length > 0 ? terms.AsSpan(first, count) : [];

    /// <inheritdoc cref="Leakage.LetsThrough"/>
    public bool LetsThrough(int patch, int block) => leakage.LetsThrough(patch, block);

    /// <summary>Sets the terms. All ranks call it.</summary>
    public void Evaluate(double[] values, double time)
    {
        var judges = input is null || !isSteady;
        input = (values, time);
        model.Team.For(batches.Length, evaluate, grain: 4);
        if (judges)
            leakage.Judge(given);
    }

    /// <summary>The first value on any rank that is not finite. All ask together.</summary>
    public SetupProblem? FaultAt(double time)
    {
        var own = from contact in contacts
                  from pair in (contact.Values ?? []).Index()
                  where pair.Item is { } value && !double.IsFinite(value.At(contact.Point, time))
                  let cell = model.Grid.Finest.Flatten(contact.Cell)
                  select (Cell: cell, contact.Run.Obstacle, Moment: pair.Index, contact.Point);
        if (model.Ranks.Join([.. own.Take(1)]) is not [_, ..] faults)
            return null;
        var (_, obstacle, moment, point) = faults.MinBy(fault => fault.Cell);
        return new($"obstacle.{model.Setup.Obstacles[obstacle].Name}.{model.Info.Conserved[moment].Name}",
            $"it is not finite at {point.Describe(model.Grid.Dimension)}.");
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private void Evaluate(int item, int worker)
    {
        var (values, time) = input!.Value;
        var (first, count, cells, firstValue) = batches[item];
        var (momentCount, rows) = (model.MomentCount, Row.CountFor(count));
        Span<double> ofCells = stackalloc double[Row.CountFor(cells.Length) * Row.Length * momentCount];
        Span<double> moments = stackalloc double[rows * Row.Length * momentCount];
        Span<double> equilibria = stackalloc double[rows * model.RowSize];
        Span<double> state = stackalloc double[momentCount];
        model.Kernels.Moments(values.AsSpan(firstValue, Row.CountFor(cells.Length) * model.RowSize), ofCells);
        if (model.HasSource)
            UndoSources(ofCells);

        moments[^(Row.Length * momentCount)..].Clear();
        for (var i = 0; i < count; i++)
        {
            Row.Read(ofCells, cellOfContact[first + i], state);
            if (contacts[first + i].Values is { } ofSurface)
                Give(first + i, ofSurface, time, state);
            else
                DropNormalMomentum(contacts[first + i].Normal, state);
            Row.Write(moments, i, state);
        }

        model.Kernels.Equilibrium(moments, equilibria);
        var unforced = model.HasSource ? stackalloc double[equilibria.Length] : equilibria;
        if (model.HasSource)
            model.Kernels.Initialize(moments, unforced);
        for (var i = 0; i < count; i++)
        {
            var at = Row.IndexOf(i, 0, model.PopulationCount);
            var mass = SetTerms(contacts[first + i], equilibria[at..], unforced[at..], values);
            Row.Read(moments, i, state);
            carried[first + i] = default;
            foreach (var (moment, axis) in mass != 0 ? model.Blocks.Fluids[0] : [])
                carried[first + i] = carried[first + i].With(axis, mass * state[moment] / state[0]);
        }
    }

    /// <summary>Takes the moments of collided cells back to those that the collision saw.</summary>
    private void UndoSources(Span<double> moments)
    {
        Span<double> half = stackalloc double[moments.Length];
        model.Kernels.HalfSources(moments, half);
        for (var i = 0; i < moments.Length; i++)
            moments[i] -= 2 * half[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Give(int contact, FaceValue?[] ofSurface, double time, Span<double> state)
    {
        for (var moment = 0; moment < state.Length; moment++)
        {
            if (ofSurface[moment] is not { } value)
                continue;
            ref var known = ref given[contact * state.Length + moment];
            state[moment] = known.Value = value.FactorAt(time) *
                (value.ProfileVariesInTime ? value.Profile(contacts[contact].Point, time) : known.Profile);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void DropNormalMomentum(Point normal, Span<double> state)
    {
        foreach (var fluid in model.Blocks.Fluids)
        {
            var across = 0.0;
            foreach (var (moment, axis) in fluid)
                across += state[moment] * normal[axis];
            foreach (var (moment, axis) in fluid)
                state[moment] -= across * normal[axis];
        }
    }

    /// <summary>
    /// The friction is the momentum that the links would bring in beyond that of the equilibrium, and beyond the weight
    /// of the fluid along them.
    /// </summary>
    /// <returns>What the equilibrium lets in of a fluid's mass.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double SetTerms(
        Contact contact, ReadOnlySpan<double> equilibrium, ReadOnlySpan<double> unforced, double[] outgoing)
    {
        var (friction, mass) = (default(Point), 0.0);
        for (var i = 0; contact.Values is null && i < contact.Links.Count; i++)
        {
            var link = contact.Links[i];
            var (own, opposite) = (link.Population * Row.Length, link.Opposite * Row.Length);
            var weight = (equilibrium[opposite] - unforced[opposite] - (equilibrium[own] - unforced[own])) / 2;
            friction += 2 * link.Sign * (outgoing[link.Link] - equilibrium[opposite] - weight) * link.Momentum;
        }

        foreach (var link in contact.Links)
        {
            var term = equilibrium[link.Population * Row.Length] - link.Sign * equilibrium[link.Opposite * Row.Length];
            terms[link.Link] = link.Weight * term - link.Relief.Dot(friction);
            mass += link.Sign > 0 && model.Blocks.OfPopulation(link.Population) == massBlock ? term : 0;
        }

        return mass;
    }

    /// <summary>Some contacts, their cells, and where the rows of these begin among the values.</summary>
    private readonly record struct Batch(int First, int Count, Index3[] Cells, int FirstValue);
}
