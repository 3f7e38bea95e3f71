using MrLbm.Boundaries;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Adaptive;

/// <summary>Works out what faces and obstacles ask of each tile.</summary>
/// <remarks>
/// A face's rule acts on the finest level even where the leaves are coarse, so a thin layer along it is streamed on
/// every level, as a halo is.
/// </remarks>
internal sealed class Demands
{
    private readonly Model model;
    private readonly TileShape shape;
    private readonly Dictionary<int, (int Covered, int Read)> layers = [];
    private readonly ObstacleMargins margins;

    public Demands(Workspace space, Boundary boundary)
    {
        (model, shape) = (space.Model, space.Shape);
        var grid = model.Grid;
        var (covered, read) = (model.Velocities.Reach, 0);
        margins = new(model, boundary.Obstacles.Surface, shape, space.Stencil, space.Stencils.RadiusAt(1));
        for (var level = grid.MaxLevel - 1; level >= grid.MinLevel; level--)
        {
            var radius = space.Stencils.RadiusAt(grid.MaxLevel - level - 1);
            covered = (covered + 1) / 2;
            read = Math.Max(covered + (radius + 1) / 2, (read + space.Stencil + 1) / 2);
            layers[level] = (covered, read);
        }
    }

    public TileDemands Of(Tiling tiling, Index3 tile)
    {
        var (solid, pinned, ignored) = margins.Of(tiling.Level, tile);
        var (covered, read) = layers.GetValueOrDefault(tiling.Level);
        return new(solid, pinned, ignored, Layer(tiling, tile, covered), Layer(tiling, tile, read));
    }

    /// <summary>Adds the tiles that have demands from the start, so that the first adaptation finds them.</summary>
    public void AddPinnedTiles(Tree tree)
    {
        foreach (var (level, tile) in margins.PinnedTiles)
            tree.Ensure(level, tile);

        for (var level = tree.Grid.MinLevel; level < tree.Grid.MaxLevel - 1; level++)
        {
            foreach (var tile in tree[level].Tiles)
            {
                for (var child = 0; child < shape.ChildCount; child++)
                {
                    if ((tile.Demands.Read & shape.Region(child)) != 0)
                        tree.Ensure(level + 1, TileShape.ChildTile(tile.Position, child));
                }
            }
        }
    }

    /// <summary>The cells within a thickness of the faces that have a rule.</summary>
    private ulong Layer(Tiling tiling, Index3 tile, int thickness)
    {
        var (cells, first) = (0UL, tile * shape.Extent);
        for (var axis = 0; axis < shape.Dimension; axis++)
        {
            if (model.Setup.FaceAt(axis, high: false).HasRule)
                cells |= shape.Below(axis, thickness - first[axis]);
            if (model.Setup.FaceAt(axis, high: true).HasRule)
                cells |= ~shape.Below(axis, tiling.Cells[axis] - thickness - first[axis]);
        }

        return cells & tiling.Inside(tile);
    }
}
