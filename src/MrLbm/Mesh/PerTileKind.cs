using System.Runtime.CompilerServices;
using MrLbm.Kernels;

namespace MrLbm.Mesh;

/// <summary>
/// Something that is the same for all tiles of a level but those within a radius of a face. It is worked out for the
/// first tile of each kind that asks.
/// </summary>
internal sealed class PerTileKind<T> where T : class
{
    private readonly Func<Index3, T> create;
    private readonly Index3 firstInner;
    private readonly Index3 otherInner;
    private readonly Index3 kinds;
    private readonly T?[] known;

    public PerTileKind(Tiling tiling, int radius, Func<Index3, T> create)
    {
        this.create = create;
        var (margin, extent) = (tiling.Grid.OnAxes(radius), tiling.Shape.Extent);
        firstInner = Index3.Of(axis => (margin[axis] + extent[axis] - 1) / extent[axis]);
        otherInner = Index3.Of(axis =>
            Math.Max(0, (tiling.Cells[axis] - margin[axis]) / extent[axis] - firstInner[axis] - 1));
        kinds = tiling.Tiles - otherInner;
        known = new T?[kinds.Volume];
    }

    /// <summary>Any thread may ask. Two that ask at once work out the same.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Of(Index3 tile)
    {
        var kind = new Index3(
            Kind(tile.X, firstInner.X, otherInner.X),
            Kind(tile.Y, firstInner.Y, otherInner.Y),
            Kind(tile.Z, firstInner.Z, otherInner.Z));
        return known[kinds.Flatten(kind)] ??= create(tile);
    }

    /// <summary>The index along an axis, with all inner tiles counted as the first of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Kind(int tile, int firstInner, int otherInner) =>
        tile - Math.Min(Math.Max(tile - firstInner, 0), otherInner);
}
