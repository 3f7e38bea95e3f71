using MrLbm.Kernels;

namespace MrLbm.Mesh;

/// <summary>Grows a <see cref="Level.Set"/> by its neighbours, adding the tiles that it grows into.</summary>
/// <remarks>A mirrored neighbour is nearer than its image, so a face that is not periodic ends the growth.</remarks>
internal sealed class Dilation(Tree tree)
{
    private readonly List<Index3> missing = [];

    /// <summary>Grows the set along the axes whose bits are given, or along all.</summary>
    public void Grow(Level level, int radius, int axes = 0b111)
    {
        for (var step = 0; step < radius; step++)
        {
            for (var axis = 0; axis < tree.Grid.Dimension; axis++)
            {
                if ((axes >> axis & 1) != 0)
                    GrowAlong(level, axis);
            }
        }
    }

    private void GrowAlong(Level level, int axis)
    {
        missing.Clear();
        level.Set.FindMissing(axis, missing);
        foreach (var position in missing)
            tree.Ensure(level.Tiling.Level, position);
        level.Set.GrowAlong(axis);
    }
}
