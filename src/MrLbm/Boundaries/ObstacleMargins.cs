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

    /// <param name="model">The grid and the solids.</param>
    /// <param name="surface">The links between the fluid and the solids.</param>
    /// <param name="shape">The tiles.</param>
    /// <param name="predictionRadius">The farthest that a prediction reads.</param>
    /// <param name="streamRadius">The farthest that the stream reads on a coarse level.</param>
    public ObstacleMargins(Model model, Surface surface, TileShape shape, int predictionRadius, int streamRadius)
    {
        (this.model, this.shape) = (model, shape);
        var cells = surface.Cells;
        for (var level = model.Grid.MaxLevel - 1; level >= model.Grid.MinLevel; level--)
        {
            cells = [.. cells.Select(cell => cell >> 1)];
            var ignored = Dilate(cells, level, predictionRadius);
            foreach (var cell in Dilate(ignored, level, streamRadius - predictionRadius))
            {
                var (key, bit) = ((level, cell / shape.Extent), 1UL << shape.BitOf(cell));
                var known = margins.GetValueOrDefault(key);
                margins[key] = (known.Pinned | bit, known.Ignored | (ignored.Contains(cell) ? bit : 0));
            }
        }
    }

    /// <summary>The tiles with pinned cells. A tree needs them before its first adaptation.</summary>
    public IEnumerable<(int Level, Index3 Tile)> PinnedTiles => margins.Keys;

    public ObstacleCells Of(int level, Index3 tile)
    {
        var (pinned, ignored) = margins.GetValueOrDefault((level, tile));
        return new(SolidCells(level, tile), pinned, ignored);
    }

    private ulong SolidCells(int level, Index3 tile)
    {
        var cells = 0UL;
        for (var bit = 0; !model.Solids.IsEmpty && bit < TileShape.Cells; bit++)
            cells |= model.Solids.Contains(level, tile * shape.Extent + shape.CellAt(bit)) ? 1UL << bit : 0;
        return cells;
    }

    private HashSet<Index3> Dilate(HashSet<Index3> cells, int level, int radius)
    {
        for (var axis = 0; axis < shape.Dimension; axis++)
        {
            var step = default(Index3).With(axis, radius);
            cells = [.. cells.SelectMany(cell => Index3.Range(cell - step, cell + step))
                .Select(cell => model.Grid.Fold(level, cell))];
        }

        return cells;
    }
}
