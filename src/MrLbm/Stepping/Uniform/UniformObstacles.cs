using System.Runtime.CompilerServices;
using MrLbm.Boundaries;
using MrLbm.Geometry;
using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Uniform;

/// <summary>The obstacles' links and the solid cells, line by line.</summary>
internal sealed class UniformObstacles
{
    private readonly Model model;
    private readonly ObstacleLinks links;
    private readonly ObstacleRules rules;
    private readonly int linesInPlane;
    private readonly KeyedLists<Entry> sources;
    private readonly KeyedLists<Entry> targets;
    private readonly KeyedLists<SolidRun> solids;

    public UniformObstacles(Model model, ObstacleRules rules)
    {
        (this.model, this.rules, linesInPlane) = (model, rules, model.Subdomain.Size.Y);
        var lineCount = checked(linesInPlane * model.Subdomain.Size.Z);
        links = rules.LinksIn(model.Boxes);
        sources = new(lineCount, links.Sources().Select(EntryFor));
        targets = new(lineCount, links.Targets().Select(EntryFor));
        solids = new(lineCount,
            from run in model.Solids.Runs
            let cells = model.Subdomain.Own.Intersect(run.Cells)
            where !cells.IsEmpty
            let first = model.Subdomain.ToLocal(cells.First)
            select (KeyOf(first), run with { First = first, Length = cells.Size.X }));
    }

    /// <summary>Works out what comes back from the solids. All ranks call it.</summary>
    public void Bounce(double time) => rules.Bounce(links, time);

    /// <summary>Keeps what the links need of a line that has just collided.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Save<TReal>(LatticeLine<TReal> line) where TReal : unmanaged
    {
        var (values, form) = (links.Values, model.Form);
        foreach (var (population, x, place) in sources[KeyOf(new(0, line.Y, line.Z))])
            values[place] = form.Whole(line[population, x], population);
    }

    /// <summary>Sets the populations that came back into a line, and puts its solid cells at rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply<TReal>(LatticeLine<TReal> line) where TReal : unmanaged
    {
        var (incoming, form, key) = (links.Incoming, model.Form, KeyOf(new(0, line.Y, line.Z)));
        foreach (var (population, x, place) in targets[key])
            line[population, x] = form.Stored<TReal>(incoming[place], population);

        foreach (var run in solids[key])
        {
            var rest = model.Solids.RestPopulations;
            for (var population = 0; population < rest.Length; population++)
                line.Run(population, run.First.X, run.Length).Fill(form.Stored<TReal>(rest[population], population));
        }
    }

    private int KeyOf(Index3 cell) => cell.Y + linesInPlane * cell.Z;

    private (int Key, Entry Item) EntryFor((Site Site, int Place) pair)
    {
        var cell = model.Subdomain.ToLocal(pair.Site.Cell);
        return (KeyOf(cell), new(pair.Site.Population, cell.X, pair.Place));
    }

    private readonly record struct Entry(int Population, int X, int Place);
}
