using System.Runtime.CompilerServices;
using MrLbm.Boundaries;
using MrLbm.Geometry;
using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Uniform;

/// <summary>The obstacles' links and the solid cells, line by line.</summary>
/// <remarks>As in a <see cref="LinkBox"/>, even and odd steps save to different places.</remarks>
internal sealed class UniformObstacles
{
    private readonly Model model;
    private readonly ObstacleLinks links;
    private readonly int linesInPlane;

    /// <summary>The sites that the links read. The index is 2 * link if outgoing, else 1 more.</summary>
    private readonly KeyedLists<Entry> sources;

    /// <summary>The sites that the links set. The index is the link.</summary>
    private readonly KeyedLists<Entry> targets;

    private readonly KeyedLists<SolidRun> solids;
    private readonly double[] savedEven;
    private readonly double[] savedOdd;

    public UniformObstacles(Model model, ObstacleLinks links)
    {
        (this.model, this.links, linesInPlane) = (model, links, model.Grid.Finest.Y);
        var surface = links.Surface.Links;
        var lineCount = checked(linesInPlane * model.Grid.Finest.Z);
        sources = new(lineCount, Enumerable.Range(0, 2 * surface.Length).Select(index =>
            EntryFor(index % 2 == 0 ? surface[index / 2].Outgoing : surface[index / 2].Other, index)));
        targets = new(lineCount, surface.Select((link, index) => EntryFor(link.Target, index)));
        solids = new(lineCount, model.Solids.Runs.Select(run => (KeyOf(run.First), run)));
        (savedEven, savedOdd) = (new double[2 * surface.Length], new double[2 * surface.Length]);
    }

    /// <summary>Keeps what the links need of a line that has just collided in a step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Save(LatticeLine line, long step)
    {
        var saved = SavedIn(step);
        foreach (var (population, x, index) in sources[KeyOf(new(0, line.Y, line.Z))])
            saved[index] = line[population, x];
    }

    /// <summary>Sets the populations that came back into a line in a step, and puts its solid cells at rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(LatticeLine line, long step)
    {
        var (saved, key) = (SavedIn(step), KeyOf(new(0, line.Y, line.Z)));
        foreach (var (population, x, link) in targets[key])
            line[population, x] = links.Bounce(link, saved[2 * link], saved[2 * link + 1]);

        foreach (var run in solids[key])
        {
            var rest = model.Solids.RestPopulations;
            for (var population = 0; population < rest.Length; population++)
                line.Run(population, run.First.X, run.Length).Fill(rest[population]);
        }
    }

    private double[] SavedIn(long step) => long.IsEvenInteger(step) ? savedEven : savedOdd;

    private int KeyOf(Index3 cell) => cell.Y + linesInPlane * cell.Z;

    private (int Key, Entry Item) EntryFor(Site site, int index) =>
        (KeyOf(site.Cell), new(site.Population, site.Cell.X, index));

    private readonly record struct Entry(int Population, int X, int Index);
}
