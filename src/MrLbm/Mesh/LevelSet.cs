using System.Runtime.CompilerServices;
using MrLbm.Kernels;

namespace MrLbm.Mesh;

/// <summary>A set of one level's cells, as a mask for each tile, which can grow by a cell along an axis.</summary>
/// <remarks>
/// An adaptation grows sets many times. So the masks and the links between tiles lie in flat arrays, by
/// <see cref="Tile.Number"/>, which stay in cache where the tiles would not.
/// </remarks>
internal sealed class LevelSet
{
    /// <summary>The numbers below it stand for tiles that do not exist. Their masks stay empty.</summary>
    public const int FirstNumber = 2;

    private const int Missing = 0;
    private const int BeyondFace = 1;

    private readonly Tiling tiling;

    /// <summary>By axis and number.</summary>
    private readonly Link[][] links;

    private ulong[] masks = new ulong[FirstNumber];
    private ulong[] grown = new ulong[FirstNumber];
    private Index3[] positions = new Index3[FirstNumber];
    private int end = FirstNumber;

    public LevelSet(Tiling tiling)
    {
        this.tiling = tiling;
        links = [.. Enumerable.Range(0, tiling.Grid.Dimension).Select(_ => new Link[FirstNumber])];
    }

    /// <summary>A tile's part of the set. The reference holds until a tile is added.</summary>
    public ref ulong this[Tile tile] => ref masks[tile.Number];

    /// <summary>Takes in a new tile, once it knows its neighbours.</summary>
    public void Add(Tile tile)
    {
        var number = tile.Number;
        if (number >= masks.Length)
            MakeRoom(2 * number);
        (end, positions[number]) = (Math.Max(end, number + 1), tile.Position);
        for (var axis = 0; axis < links.Length; axis++)
        {
            var (position, last) = (tile.Position[axis], tiling.Tiles[axis] - 1);
            var outside = tiling.Grid.IsPeriodic(axis) ? Missing : BeyondFace;
            links[axis][number] = new()
            {
                Below = position == 0 ? outside : Missing,
                Above = position == last ? outside : Missing,
                Span = SpanAt(axis, position),
                SpanBelow = SpanAt(axis, position == 0 ? last : position - 1),
            };
            if (tile.Beside(tiling, axis, -1) is { } below)
                (links[axis][number].Below, links[axis][below.Number].Above) = (below.Number, number);
            if (tile.Beside(tiling, axis, 1) is { } above)
                (links[axis][number].Above, links[axis][above.Number].Below) = (above.Number, number);
        }
    }

    public void Remove(Tile tile)
    {
        masks[tile.Number] = 0;
        foreach (var along in links)
        {
            var link = along[tile.Number];
            along[link.Below].Above = along[link.Above].Below = Missing;
            along[tile.Number] = default;
        }
    }

    /// <summary>Lists the tiles that the set would grow into along an axis, and that do not exist.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FindMissing(int axis, List<Index3> tiles)
    {
        var firstLayer = tiling.Shape.Below(axis, 1);
        var (along, sets) = (links[axis], masks);
        for (var number = FirstNumber; number < end; number++)
        {
            ref readonly var link = ref along[number];
            if (link.Below == Missing & (sets[number] & firstLayer) != 0)
                tiles.Add(PositionBeside(number, axis, -1));
            if (link.Above == Missing & (sets[number] & firstLayer << link.Span) != 0)
                tiles.Add(PositionBeside(number, axis, 1));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void GrowAlong(int axis)
    {
        var (stride, firstLayer) = (tiling.Shape.Stride[axis], tiling.Shape.Below(axis, 1));
        var (along, from, to) = (links[axis], masks, grown);
        for (var number = FirstNumber; number < end; number++)
        {
            ref readonly var link = ref along[number];
            var cells = from[number];
            var within = (cells & ~firstLayer) >> stride | (cells & ~(firstLayer << link.Span)) << stride;
            var fromBelow = from[link.Below] >> link.SpanBelow & firstLayer;
            var fromAbove = (from[link.Above] & firstLayer) << link.Span;
            to[number] = cells | within | fromBelow | fromAbove;
        }

        (masks, grown) = (to, from);
    }

    private Index3 PositionBeside(int number, int axis, int direction) =>
        tiling.Neighbour(positions[number], default(Index3).With(axis, direction))!.Value;

    /// <summary>The last tile of an axis may not be full.</summary>
    private byte SpanAt(int axis, int position)
    {
        var layers = Math.Min(tiling.Shape.Extent[axis], tiling.Cells[axis] - position * tiling.Shape.Extent[axis]);
        return (byte)((layers - 1) * tiling.Shape.Stride[axis]);
    }

    private void MakeRoom(int length)
    {
        Array.Resize(ref masks, length);
        Array.Resize(ref grown, length);
        Array.Resize(ref positions, length);
        for (var axis = 0; axis < links.Length; axis++)
            Array.Resize(ref links[axis], length);
    }

    /// <summary>A tile's neighbours along an axis, and the bits from a tile's first layer to its last.</summary>
    private struct Link
    {
        public int Below;
        public int Above;
        public byte Span;
        public byte SpanBelow;
    }
}
