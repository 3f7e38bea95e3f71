using MrLbm.Boundaries;
using MrLbm.Hardware;
using MrLbm.Mesh;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Adaptive;

/// <summary>
/// Connects the <see cref="Boundary"/> to the tree. The finest tiles that it reads and writes are needed at every step,
/// so they are never freed.
/// </summary>
internal sealed unsafe class TreeBoundary(Tree tree, FinestLinks boundary, Model model)
{
    private (Tile Tile, ulong Cell)[]? faceParents;
    private (Tile Tile, int Offset)[] reads = [];
    private (int Link, int Offset)[] writes = [];
    private Job? gather;

    /// <summary>The tiles whose halo <see cref="Evaluate"/> reads.</summary>
    public List<Tile> ReadParents { get; private set; } = [];

    /// <summary>Finds the tiles, once the first tree stands.</summary>
    public void Bind()
    {
        var (links, finest) = (boundary.Table, tree[tree.Grid.MaxLevel]);
        reads = [.. links.Reads.Select(site => (TileOf(site), finest.Tiling.OffsetOf(site.Cell, site.Population)))];
        ReadParents = [.. reads.Select(read => read.Tile.Parent!).Distinct()];
        gather = (batch, _) =>
        {
            for (var (i, end) = LinkTable.Batch(batch, reads.Length); i < end; i++)
                links.Before[i] = reads[i].Tile[tree.Current][reads[i].Offset];
        };

        var sorted = new List<(int, int)>();
        foreach (var group in links.Writes.Index().GroupBy(link => TileOf(link.Item)))
        {
            var first = sorted.Count;
            sorted.AddRange(group.Select(link =>
                (link.Index, finest.Tiling.OffsetOf(link.Item.Cell, link.Item.Population))));
            group.Key.Links = (first, sorted.Count);
        }

        writes = [.. sorted];

        Tile TileOf(Site site) => finest.Find(site.Cell / tree.Shape.Extent)!;
    }

    /// <summary>Keeps the finest cells where a face acted on the flow in the last step, like a detail.</summary>
    public void KeepActingFaces()
    {
        faceParents ??= [.. boundary.FaceCells.Select(cell =>
            (tree.EnsureAround(tree.Grid.MaxLevel - 1, cell >> 1), 1UL << tree.Shape.BitOf(cell >> 1)))];
        for (var link = 0; link < faceParents.Length; link++)
        {
            if (boundary.Acts[link])
                faceParents[link].Tile.Kept |= faceParents[link].Cell;
        }
    }

    /// <summary>Works out the incoming populations from the collided state and its halo.</summary>
    public void Evaluate(long step)
    {
        model.Team.For(LinkTable.BatchCount(reads.Length), gather!, grain: 8);
        boundary.Evaluate(step);
    }

    /// <summary>Sets the incoming populations of a tile that has just been streamed.</summary>
    public void Impose(Tile tile, double* streamed)
    {
        for (var i = tile.Links.First; i < tile.Links.End; i++)
            streamed[writes[i].Offset] = boundary.Table.After[writes[i].Link];
    }
}
