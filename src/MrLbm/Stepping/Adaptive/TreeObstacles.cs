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
    private const int LinksPerJob = 512;

    private readonly Model model;
    private readonly ObstacleLinks obstacles;
    private readonly Job bounce;
    private PlanRunner? buffers;

    /// <summary>Sorted by the tile that they enter.</summary>
    private Link[] links = [];

    public TreeObstacles(Model model, ObstacleLinks obstacles) =>
        (this.model, this.obstacles, bounce) = (model, obstacles, BounceSome);

    /// <summary>Finds the tiles, once the first tree stands.</summary>
    public void Bind(Level finest)
    {
        var (tiling, sorted) = (finest.Tiling, new List<Link>());
        foreach (var group in obstacles.Surface.Links.Index().GroupBy(link => TileOf(link.Item.Target)))
        {
            var first = sorted.Count;
            foreach (var (number, link) in group)
            {
                sorted.Add(new(number, OffsetOf(link.Target),
                    TileOf(link.Outgoing), OffsetOf(link.Outgoing), TileOf(link.Other), OffsetOf(link.Other)));
            }

            group.Key.Links = (first, sorted.Count);
        }

        links = [.. sorted];

        Tile TileOf(Site site) => finest.Find(site.Cell / tiling.Shape.Extent)!;

        int OffsetOf(Site site) => tiling.OffsetOf(site.Cell, site.Population);
    }

    /// <summary>Works out what comes back from the solids, and so the forces, from the collided state.</summary>
    public void Bounce(PlanRunner buffers)
    {
        (this.buffers, obstacles.SavedForces) = (buffers, null);
        model.Team.For((links.Length + LinksPerJob - 1) / LinksPerJob, bounce, grain: 2);
    }

    /// <summary>In a tile that has just been streamed, sets what came back, and puts the solid cells to rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Impose((int First, int End) range, ulong solid, double* streamed)
    {
        foreach (ref readonly var link in links.AsSpan(range.First..range.End))
            streamed[link.Target] = obstacles.Incoming(link.Number);

        var rows = new Span<double>(streamed, TileShape.Rows * model.RowSize);
        for (; solid != 0; solid &= solid - 1)
            Row.Write(rows, BitOperations.TrailingZeroCount(solid), model.Solids.RestPopulations);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BounceSome(int job, int worker)
    {
        var first = job * LinksPerJob;
        foreach (ref readonly var link in links.AsSpan(first, Math.Min(LinksPerJob, links.Length - first)))
        {
            obstacles.Bounce(
                link.Number,
                buffers!.StateOf(link.OutgoingTile)[link.Outgoing],
                buffers.StateOf(link.OtherTile)[link.Other]);
        }
    }

    /// <summary>A <see cref="SurfaceLink"/> by its number, with each of its sites as a place in a tile.</summary>
    private readonly record struct Link(
        int Number, int Target, Tile OutgoingTile, int Outgoing, Tile OtherTile, int Other);
}
