using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Adaptive;

/// <summary>A tree's state in and around this rank's box.</summary>
/// <param name="space">The levels and their operators.</param>
/// <param name="tiles">The tree itself if it is divided into boxes, and else a copy, which this then owns.</param>
internal sealed unsafe class BoxState(Workspace space, ITiles tiles) : IBoxState
{
    private Reconstruction? reconstruction;

    public static bool TryRead(Workspace space, ITiles tiles, int level, Index3 cell, Span<double> populations)
    {
        var bit = space.Shape.BitOf(cell);
        if ((tiles.Find(level, cell / space.Shape.Extent, out var tile) >> bit & 1) == 0)
            return false;
        space.Model.Form.ReadCell(tile, bit, populations);
        return true;
    }

    public bool TryRead(int level, Index3 cell, Span<double> populations) =>
        TryRead(space, tiles, level, cell, populations);

    public void Read(Index3 first, Span<double> rows) => (reconstruction ??= new(space, tiles)).Read(first, rows);

    public void Dispose()
    {
        reconstruction?.Dispose();
        (tiles as TreeCopy)?.Dispose();
    }
}
