using System.Numerics;
using MrLbm.Hardware;
using MrLbm.Mesh;
using MrLbm.Multiresolution;

namespace MrLbm.Stepping.Adaptive.Streams;

/// <summary>
/// The stream of one family of populations on a level: one of the <see cref="StreamStencils"/> per axis.
/// </summary>
internal abstract unsafe class FamilyStream
{
    /// <summary>The radius of the usual prediction's stencils, which fit in registers.</summary>
    private const int UsualRadius = 2;

    public static FamilyStream Create<T, TReal>(Family family, Tiling tiling, StreamStencils stencils)
        where T : struct, ILanes<T, TReal> where TReal : unmanaged =>
        tiling.Level == tiling.Grid.MaxLevel ? new ShiftStream<T, TReal>(family, tiling.RowSize)
        : stencils.RadiusAt(1) > UsualRadius ? new WideStream<T, TReal>(family, tiling.RowSize, stencils.RadiusAt(1))
        : BitOperations.IsPow2(family.Axes) ? new AxialStream<T, TReal>(family, tiling.RowSize)
        : new ColumnStream<T, TReal>(family, tiling.Shape, tiling.RowSize);

    /// <summary>Streams, from the window, into the strips of a tile that hold any of some cells.</summary>
    /// <param name="window">Is open on the tile.</param>
    /// <param name="target">Takes the result.</param>
    /// <param name="cells">The cells.</param>
    /// <param name="stencils">Those of the level: see <see cref="StreamStencils.StoredAt"/>.</param>
    public abstract void Run(Window window, byte* target, ulong cells, byte* stencils);
}
