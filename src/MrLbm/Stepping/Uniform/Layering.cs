using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Uniform;

/// <summary>Cuts the mesh into layers across its last axis, and says how a <see cref="Wavefront"/> takes them.</summary>
internal sealed class Layering
{
    /// <summary>What the layers between the first and last step may take: part of a usual last-level cache.</summary>
    private const long CacheBytes = 16 << 20;

    /// <summary>Short lines are joined into layers of about this size, so that their terms fill whole vectors.</summary>
    private const long SmallLayerBytes = 128 << 10;

    /// <summary>The fewest populations in a part that are worth another thread.</summary>
    private const long Grain = 1 << 15;

    private readonly Index3 cells;
    private readonly int axis;
    private readonly int thickness;

    public Layering(Model model)
    {
        (cells, axis) = (model.Grid.Finest, model.Grid.Dimension == 3 ? 2 : 1);
        var populations = (double)cells.Volume * model.PopulationCount;
        var sliceBytes = populations / cells[axis] * sizeof(double);
        thickness = axis == 1 ? (int)Math.Clamp(SmallLayerBytes / sliceBytes, 1, Row.Length) : 1;

        // The last layer takes the remainder, so none is thinner and the lag holds across a periodic face.
        Count = Math.Max(1, cells[axis] / thickness);
        Lag = (model.Velocities.Reach + thickness - 1) / thickness;
        Parts = (int)Math.Clamp(populations / Grain, 1, Math.Min(model.Team.Size, Count));

        var fitsCache = CacheBytes / (sliceBytes * thickness * Lag * Parts) - 1;
        var fitsPart = Count / Parts / (2 * Lag) + 1;
        Depth = (int)Math.Clamp(Math.Min(fitsCache, fitsPart), 1, Wavefront.MaxDepth);
    }

    public int Count { get; }

    /// <summary>The most layers that a population crosses in a step.</summary>
    public int Lag { get; }

    /// <summary>The ranges of layers that threads take side by side.</summary>
    public int Parts { get; }

    /// <summary>The most steps in one pass.</summary>
    public int Depth { get; }

    public int LayerOf(Index3 cell) => Math.Min(cell[axis] / thickness, Count - 1);

    /// <summary>The lines of a layer: a range along y, at one z.</summary>
    public (int FirstY, int EndY, int Z) LinesOf(int layer) => axis == 2
        ? (0, cells.Y, layer)
        : (layer * thickness, layer == Count - 1 ? cells.Y : (layer + 1) * thickness, 0);

    /// <summary>The first layer of a part.</summary>
    public int StartOf(int part) => (int)((long)Count * part / Parts);
}
