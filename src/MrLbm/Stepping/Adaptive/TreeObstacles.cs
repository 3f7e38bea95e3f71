using System.Numerics;
using System.Runtime.CompilerServices;
using MrLbm.Boundaries;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Adaptive;

/// <summary>
/// Connects the <see cref="ObstacleLinks"/> to the finest tiles, which stay in the tree at a surface.
/// </summary>
internal sealed unsafe class TreeObstacles
{
    private const int TilesPerJob = 8;

    private readonly Model model;
    private readonly ObstacleRules obstacles;
    private readonly Job gather;
    private PlanRunner? buffers;
    private ObstacleLinks? links;

    /// <summary>What the links read, tile by tile.</summary>
    private (Tile Tile, Entry[] Entries)[] sources = [];

    /// <summary>What they set, sorted by tile.</summary>
    private Entry[] targets = [];

    public TreeObstacles(Model model, ObstacleRules obstacles) =>
        (this.model, this.obstacles, gather) = (model, obstacles, Gather);

    /// <summary>Finds the tiles, once the first tree stands and whenever it has been divided anew.</summary>
    public void Bind(Tree tree)
    {
        var finest = tree[tree.Grid.MaxLevel];
        links = obstacles.LinksIn(tree.Partition);
        sources = [.. ByTile(links.Sources()).Select(group => (group.Key, group.ToArray()))];
        var sorted = new List<Entry>();
        foreach (var group in ByTile(links.Targets()))
        {
            var first = sorted.Count;
            sorted.AddRange(group);
            group.Key.Links = (first, sorted.Count);
        }

        targets = [.. sorted];

        IEnumerable<IGrouping<Tile, Entry>> ByTile(IEnumerable<(Site Site, int Place)> sites) => sites.GroupBy(
            pair => finest.Find(pair.Site.Cell / finest.Tiling.Shape.Extent)!,
            pair => new Entry(
                finest.Tiling.OffsetOf(pair.Site.Cell, pair.Site.Population), pair.Site.Population, pair.Place));
    }

    /// <summary>Works out what comes back from the solids, and so the forces, from the collided state.</summary>
    public void Bounce(PlanRunner buffers, double time)
    {
        this.buffers = buffers;
        model.Team.For(sources.Length, gather, TilesPerJob);
        obstacles.Bounce(links!, time);
    }

    /// <summary>In a tile that has just been streamed, sets what came back, and puts the solid cells to rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Impose((int First, int End) range, ulong solid, byte* streamed)
    {
        var (incoming, form, rest) = (links!.Incoming, model.Form, model.Solids.RestPopulations);
        foreach (var (offset, population, place) in targets.AsSpan(range.First..range.End))
            form.Write(streamed, offset, population, incoming[place]);

        for (; solid != 0; solid &= solid - 1)
        {
            var first = Row.IndexOf(BitOperations.TrailingZeroCount(solid), 0, rest.Length);
            for (var population = 0; population < rest.Length; population++)
                form.Write(streamed, first + population * Row.Length, population, rest[population]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(int number, int worker)
    {
        var state = buffers!.StateOf(sources[number].Tile);
        var (values, form) = (links!.Values, model.Form);
        foreach (var (offset, population, place) in sources[number].Entries)
            values[place] = form.Read(state, offset, population);
    }

    /// <summary>A site as an offset in its tile, and its place among the links' values.</summary>
    private readonly record struct Entry(int Offset, int Population, int Place);
}
