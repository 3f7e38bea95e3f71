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

    public static FamilyStream Create(Family family, Tiling tiling, StreamStencils stencils, int vectorBits) =>
        vectorBits switch
        {
            512 => Create<Lanes512>(family, tiling, stencils),
            256 => Create<Lanes256>(family, tiling, stencils),
            _ => Create<Lanes128>(family, tiling, stencils),
        };

    /// <summary>Streams, from the window, into the strips of a tile that hold any of some cells.</summary>
    /// <param name="window">Is open on the tile.</param>
    /// <param name="tile">Takes the result.</param>
    /// <param name="cells">The cells.</param>
    /// <param name="weights">Those of the level.</param>
    public abstract void Run(Window window, double* tile, ulong cells, double* weights);

    private static FamilyStream Create<T>(Family family, Tiling tiling, StreamStencils stencils)
        where T : struct, ILanes<T> =>
        tiling.Level == tiling.Grid.MaxLevel ? new ShiftStream<T>(family, tiling.RowSize)
        : stencils.RadiusAt(1) > UsualRadius ? new WideStream<T>(family, tiling.RowSize, stencils.RadiusAt(1))
        : BitOperations.IsPow2(family.Axes) ? new AxialStream<T>(family, tiling.RowSize)
        : new ColumnStream<T>(family, tiling.Shape, tiling.RowSize);
}
