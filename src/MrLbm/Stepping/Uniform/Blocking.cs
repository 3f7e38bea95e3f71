using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Uniform;

/// <summary>Cuts the mesh into the pieces that a <see cref="Wavefront"/> takes in turn.</summary>
/// <remarks>
/// A block is a few lines that follow each other along y. A layer is a plane of blocks in 3D, and else one block.
/// Blocks are numbered layer by layer.
/// </remarks>
internal sealed class Blocking
{
    /// <summary>What the blocks between the first and last step may take: part of a usual last-level cache.</summary>
    private const long CacheBytes = 16 << 20;

    /// <summary>What one part takes of that at most. Wider bands save little, and are evicted sooner.</summary>
    private const long BandBytes = 8 << 20;

    /// <summary>Short lines are joined into blocks of up to this size.</summary>
    private const long BlockBytes = 16 << 10;

    /// <summary>The same where a face across x has terms, since each line gives their vectors one cell.</summary>
    private const long BlockBytesWithTerms = 160 << 10;

    /// <summary>The least width of a band, in units of its move per step. So most of it stays in cache.</summary>
    private const int NarrowestBand = 4;

    /// <summary>The fewest populations in a part that are worth another thread.</summary>
    private const long Grain = 1 << 15;

    private readonly Index3 cells;
    private readonly int linesInBlock;
    private readonly int blocksAlongY;

    /// <param name="model">The scheme, the grid and the threads.</param>
    /// <param name="cacheBytes">The cache to fit. Tests shrink it, to cut a small mesh into bands.</param>
    public Blocking(Model model, long cacheBytes = CacheBytes)
    {
        cells = model.Subdomain.Size;
        var (reach, hasPlanes) = (model.Velocities.Reach, model.Grid.Dimension == 3);
        var lineBytes = (long)cells.X * model.PopulationCount * model.Form.ValueBytes;
        var hasTerms = HasTerms(model.Setup.X.MinFace) || HasTerms(model.Setup.X.MaxFace);
        linesInBlock = (int)Math.Clamp((hasTerms ? BlockBytesWithTerms : BlockBytes) / lineBytes, 1, Row.Length);

        // The last block takes the remainder, so none is thinner and the lag holds where the ring closes.
        blocksAlongY = Math.Max(1, cells.Y / linesInBlock);
        var lagAlongY = (reach + linesInBlock - 1) / linesInBlock;
        (Layers, BlocksInLayer) = hasPlanes ? (cells.Z, blocksAlongY) : (blocksAlongY, 1);
        LayerLag = hasPlanes ? reach : lagAlongY;
        Parts = (int)Math.Clamp(cells.Volume * model.PopulationCount / Grain, 1, Math.Min(model.Team.Size, Layers));

        // For each block in a band, a part keeps (depth + 1) * LayerLag blocks in cache.
        var bytesPerStep = lineBytes * linesInBlock * LayerLag;
        var narrowest = Math.Min(BlocksInLayer, NarrowestBand * lagAlongY);
        var fitsCache = cacheBytes / Parts / (narrowest * bytesPerStep) - 1;
        var fitsPart = Layers / Parts / (2 * LayerLag) + 1;
        Depth = (int)Math.Clamp(Math.Min(fitsCache, fitsPart), 1, model.Subdomain.Steps);

        var widest = Math.Min(BandBytes, cacheBytes / Parts) / ((Depth + 1) * bytesPerStep);
        BlocksInBand = Depth == 1 ? BlocksInLayer : (int)Math.Clamp(widest, narrowest, BlocksInLayer);
        BandLag = BlocksInBand < BlocksInLayer ? lagAlongY : 0;
    }

    public int Layers { get; }

    public int BlocksInLayer { get; }

    public int Blocks => checked(Layers * BlocksInLayer);

    /// <summary>The most layers that a population crosses in a step.</summary>
    public int LayerLag { get; }

    /// <summary>The ranges of layers that threads take side by side.</summary>
    public int Parts { get; }

    /// <summary>The most steps in one pass.</summary>
    public int Depth { get; }

    /// <summary>The blocks of each layer that are taken together.</summary>
    public int BlocksInBand { get; }

    /// <summary>The most blocks of a layer that a population crosses in a step; 0 if there is one band.</summary>
    public int BandLag { get; }

    public int BlockOf(Index3 cell) => Math.Min(cell.Y / linesInBlock, blocksAlongY - 1) + blocksAlongY * cell.Z;

    /// <summary>The lines of a block: a range along y, at one z.</summary>
    public (int FirstY, int EndY, int Z) LinesOf(int block)
    {
        var (z, place) = Math.DivRem(block, blocksAlongY);
        return (place * linesInBlock, place == blocksAlongY - 1 ? cells.Y : (place + 1) * linesInBlock, z);
    }

    /// <summary>The first layer of a part.</summary>
    public int StartOf(int part) => (int)((long)Layers * part / Parts);

    private static bool HasTerms(Face face) =>
        face.Parts.Any(part => part.Face.Values.Count > 0 || part.Face.Rule is not null);
}
