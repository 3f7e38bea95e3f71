using System.Runtime.CompilerServices;
using MrLbm.Kernels;

namespace MrLbm.Mesh;

/// <summary>The <see cref="Surroundings"/> of one level's tiles. They differ only near a face.</summary>
internal sealed class SurroundingsCache
{
    private readonly Tiling tiling;
    private readonly int radius;
    private readonly Index3 firstInner;
    private readonly Index3 otherInner;
    private readonly Index3 kinds;
    private readonly Surroundings?[] known;

    public SurroundingsCache(Tiling tiling, int radius)
    {
        (this.tiling, this.radius) = (tiling, radius);
        var (margin, extent) = (tiling.Grid.OnAxes(radius), tiling.Shape.Extent);
        firstInner = Index3.Of(axis => (margin[axis] + extent[axis] - 1) / extent[axis]);
        otherInner = Index3.Of(axis =>
            Math.Max(0, (tiling.Cells[axis] - margin[axis]) / extent[axis] - firstInner[axis] - 1));
        kinds = tiling.Tiles - otherInner;
        known = new Surroundings?[kinds.Volume];
    }

    /// <summary>Any thread may ask. Two that ask at once work out the same.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Surroundings Of(Index3 tile)
    {
        var kind = new Index3(
            Kind(tile.X, firstInner.X, otherInner.X),
            Kind(tile.Y, firstInner.Y, otherInner.Y),
            Kind(tile.Z, firstInner.Z, otherInner.Z));
        return known[kinds.Flatten(kind)] ??= new(tiling, tile, radius);
    }

    /// <summary>The index along an axis, with all inner tiles counted as the first of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Kind(int tile, int firstInner, int otherInner) =>
        tile - Math.Min(Math.Max(tile - firstInner, 0), otherInner);
}
