using System.Runtime.InteropServices;
using MrLbm.Geometry;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;

namespace MrLbm.Boundaries;

/// <summary>The cells of a tile that the obstacles have a claim on.</summary>
/// <param name="Solid">Their middle lies in an obstacle.</param>
/// <param name="Pinned">They stay refined.</param>
/// <param name="Ignored">Their details come from a solid, and count for nothing.</param>
internal readonly record struct ObstacleCells(ulong Solid, ulong Pinned, ulong Ignored);

/// <summary>
/// An obstacle's surface stays refined, with a margin that keeps the solid out of the stencils of all leaves in the
/// flow.
/// </summary>
internal sealed class ObstacleMargins
{
    private readonly Model model;
    private readonly TileShape shape;
    private readonly Dictionary<(int Level, Index3 Tile), (ulong Pinned, ulong Ignored)> margins = [];

    /// <summary>All ranks make it together, and each gets the margins of all.</summary>
    /// <param name="model">The grid and the solids.</param>
    /// <param name="atSurfaces">The finest cells that the obstacles' links read or cross, on this rank.</param>
    /// <param name="atSeams">Those where the parts of a split face meet. They are pinned too.</param>
    /// <param name="shape">The tiles.</param>
    /// <param name="predictionRadius">The farthest that a prediction reads.</param>
    /// <param name="streamRadius">The farthest that the stream reads on a coarse level.</param>
    public ObstacleMargins(
        Model model, CellMasks atSurfaces, IEnumerable<Index3> atSeams, TileShape shape,
        int predictionRadius, int streamRadius)
    {
        (this.model, this.shape) = (model, shape);
        var (touched, seams) = (atSurfaces, new CellMasks(model.Grid, shape, model.Grid.MaxLevel));
        foreach (var cell in atSeams)
            seams.Add(cell);
        for (var level = model.Grid.MaxLevel - 1; level >= model.Grid.MinLevel; level--)
        {
            (touched, seams) = (touched.Parents(), seams.Parents());
            if (level == model.Grid.MaxLevel - 1)
                touched = touched.Over(model.Ranks);
            var ignored = touched.Grown(predictionRadius);
            foreach (var (tile, pinned) in ignored.Grown(streamRadius - predictionRadius).Tiles)
                margins[(level, tile)] = (pinned, ignored.Tiles.GetValueOrDefault(tile));
            foreach (var (tile, pinned) in seams.Grown(streamRadius).Tiles)
                CollectionsMarshal.GetValueRefOrAddDefault(margins, (level, tile), out _).Pinned |= pinned;
        }
    }

    /// <summary>The tiles with pinned cells. A tree needs them before its first adaptation.</summary>
    public IEnumerable<(int Level, Index3 Tile)> PinnedTiles => margins.Keys;

    /// <summary>Allocates nothing, and any thread may ask. Far from the solids it costs one look-up.</summary>
    public ObstacleCells Of(int level, Index3 tile)
    {
        margins.TryGetValue((level, tile), out var margin);
        return new(SolidCells(level, tile), margin.Pinned, margin.Ignored);
    }

    private ulong SolidCells(int level, Index3 tile)
    {
        var box = CellBox.OfTile(tile, shape.Extent);
        if (!model.Solids.MayReach(level, box))
            return 0;

        var cells = 0UL;
        for (var bit = 0; bit < TileShape.Cells; bit += Row.Length)
            cells |= (ulong)model.Solids.LanesOf(level, box.First + shape.CellAt(bit)) << bit;
        return cells;
    }
}
