using System.Runtime.CompilerServices;
using MrLbm.Mesh;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Multiresolution;

/// <summary>
/// Finds, around the refined cells of a level, the cells that a stream has to predict and to average.
/// </summary>
/// <remarks>
/// The children's details reach one radius of their stream, and computing that far reads one radius more. What the
/// prediction of a finer halo reads lies within these rings too, because the tree is graded.
/// </remarks>
internal sealed class Halo(Tree tree, int stencil, StreamStencils stencils, Family[] families)
{
    private readonly Dilation dilation = new(tree);

    /// <summary>A radius among children, as one among their parents.</summary>
    public static int Halved(int radius) => (radius + 1) / 2;

    /// <summary>
    /// Sets <see cref="Tile.Covered"/> and <see cref="Tile.Read"/>, for all populations and by family.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Surround(Level level)
    {
        var rings = CoveredRings(level);
        if (families.Length > 1 && HasFaces(level))
        {
            SurroundAtFaces(level, rings);
        }
        else
        {
            foreach (var tile in level.Tiles)
                (tile.Covered, tile.Read, tile.CoveredIn, tile.ReadIn) = (0, 0, default, default);
        }

        for (var family = 0; family < families.Length; family++)
        {
            GrowRefined(level, rings, families[family].Axes);
            foreach (var tile in level.Tiles)
                tile.Covered |= tile.CoveredIn[family] |= level.Set[tile];
            dilation.Grow(level, rings, families[family].Axes);
            foreach (var tile in level.Tiles)
                tile.Read |= tile.ReadIn[family] |= level.Set[tile];
        }
    }

    /// <summary>
    /// Narrows <see cref="Tile.Exposed"/> to what the prediction of a halo reads, and the stream of a leaf beyond the
    /// covered ones.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void FindExposed(Level level)
    {
        GrowRefined(level, 1);
        foreach (var tile in level.Tiles)
            level.Set[tile] &= ~tile.Refined;
        var streamRadius = stencils.RadiusAt(tree.Grid.MaxLevel - level.Tiling.Level);
        dilation.Grow(level, Math.Max(stencil, streamRadius - CoveredRings(level)));
        foreach (var tile in level.Tiles)
            tile.Exposed = level.Set[tile] & tile.Refined;
    }

    [MethodImpl(AggressiveOptimization)]
    private static bool HasFaces(Level level)
    {
        foreach (var tile in level.Tiles)
        {
            if (tile.Demands.AtFaces != 0)
                return true;
        }

        return false;
    }

    /// <summary>A face's rule mixes the families, so there all have their halo along every axis.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void SurroundAtFaces(Level level, int rings)
    {
        GrowRefined(level, rings);
        foreach (var tile in level.Tiles)
            tile.Covered = level.Set[tile] &= tile.Demands.AtFaces;
        dilation.Grow(level, rings);
        foreach (var tile in level.Tiles)
        {
            tile.Read = level.Set[tile];
            for (var family = 0; family < families.Length; family++)
                (tile.CoveredIn[family], tile.ReadIn[family]) = (tile.Covered, tile.Read);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void GrowRefined(Level level, int rings, int axes = Family.AllAxes)
    {
        foreach (var tile in level.Tiles)
            level.Set[tile] = tile.Refined;
        dilation.Grow(level, rings, axes);
    }

    private int CoveredRings(Level level) => Halved(stencils.RadiusAt(tree.Grid.MaxLevel - level.Tiling.Level - 1));
}
