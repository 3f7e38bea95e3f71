using MrLbm.Kernels;

namespace MrLbm.Mesh;

/// <summary>The tiles that exist on one level, and the links between them.</summary>
internal sealed class Level(Tiling tiling)
{
    private readonly Dictionary<Index3, Tile> byPosition = [];
    private readonly Stack<Tile> spare = [];

    public Tiling Tiling => tiling;

    /// <summary>All tiles, in Morton order but for those added since the last adaptation.</summary>
    public List<Tile> Tiles { get; } = [];

    /// <summary>Room for one set of its cells, which a <see cref="Dilation"/> grows.</summary>
    public LevelSet Set { get; } = new(tiling);

    public Tile? Find(Index3 position) => byPosition.GetValueOrDefault(position);

    public Tile Add(Index3 position, Tile? parent)
    {
        var tile = spare.TryPop(out var used)
            ? used
            : new Tile(LevelSet.FirstNumber + byPosition.Count, tiling.NeighbourOffsets.Length);
        tile.Reset(tiling.Level, position, parent);
        tile.Inside = tiling.Inside(position);
        byPosition.Add(position, tile);
        Tiles.Add(tile);
        Announce(tile, exists: true);
        Set.Add(tile);
        return tile;
    }

    /// <summary>Frees a tile. The caller leaves it out of <see cref="Tiles"/>.</summary>
    public void Remove(Tile tile)
    {
        Announce(tile, exists: false);
        Set.Remove(tile);
        byPosition.Remove(tile.Position);
        spare.Push(tile);
    }

    private void Announce(Tile tile, bool exists)
    {
        var offsets = tiling.NeighbourOffsets;
        for (var i = 0; i < offsets.Length; i++)
        {
            var other = tiling.Neighbour(tile.Position, offsets[i]) is { } position ? Find(position) : null;
            if (other is null)
                continue;

            tile.Neighbours[i] = other;
            other.Neighbours[offsets.Length - 1 - i] = exists ? tile : null;
        }
    }
}
