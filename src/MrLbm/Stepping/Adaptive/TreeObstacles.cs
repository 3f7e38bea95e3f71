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
            pair => new Entry(finest.Tiling.OffsetOf(pair.Site.Cell, pair.Site.Population), pair.Place));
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
    public void Impose((int First, int End) range, ulong solid, double* streamed)
    {
        var incoming = links!.Incoming;
        foreach (var (offset, place) in targets.AsSpan(range.First..range.End))
            streamed[offset] = incoming[place];

        var rows = new Span<double>(streamed, TileShape.Rows * model.RowSize);
        for (; solid != 0; solid &= solid - 1)
            Row.Write(rows, BitOperations.TrailingZeroCount(solid), model.Solids.RestPopulations);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(int number, int worker)
    {
        var state = buffers!.StateOf(sources[number].Tile);
        var values = links!.Values;
        foreach (var (offset, place) in sources[number].Entries)
            values[place] = state[offset];
    }

    /// <summary>A site as an offset in its tile, and its place among the links' values.</summary>
    private readonly record struct Entry(int Offset, int Place);
}
