using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;
using MrLbm.Multiresolution;
using MrLbm.Stepping.Adaptive.Streams;

namespace MrLbm.Stepping.Adaptive;

/// <summary>The levels' geometry and the operators between them, for the tree and the full tree's sweeps.</summary>
internal sealed class Workspace : IDisposable
{
    private readonly FamilyStream[][] streams;
    private readonly PerTileKind<Surroundings>[] forPrediction;
    private readonly PerTileKind<Surroundings>[] forStream;

    public Workspace(Model model)
    {
        var (grid, mesh) = (model.Grid, model.Setup.Mesh);
        (Model, Shape, Stencil) = (model, new TileShape(grid.Dimension), mesh.Stencil);
        Stencils = new StreamStencils(Stencil, model.Velocities.Reach, grid.MaxLevel - grid.MinLevel);
        var radius = Math.Max(Stencils.RadiusAt(0), Stencils.RadiusAt(1));
        var levels = Enumerable.Range(grid.MinLevel, grid.MaxLevel - grid.MinLevel + 1).ToList();
        var lanes = model.Setup.VectorBits == 512 ? Lanes512.Count : Lanes256.Count;
        Tilings = [.. levels.Select(level => new Tiling(grid, Shape, level, model.PopulationCount, radius, lanes))];
        forPrediction = [.. Tilings.Select(tiling => SurroundingsOf(tiling, Stencil))];
        forStream = [.. Tilings.Select(tiling =>
            SurroundingsOf(tiling, Stencils.RadiusAt(grid.MaxLevel - tiling.Level)))];
        Families = Family.Of(model.Velocities);
        Kernels = TileKernels.Create(model);
        streams = [.. Tilings.Select(tiling => Array.ConvertAll(
            Families, family => FamilyStream.Create(family, tiling, Stencils, model.Setup.VectorBits)))];
        Criterion = new Criterion(model);
        model.Memory.Require(2.0 * sizeof(double) * Tilings[0].TileSize * Tilings[0].Tiles.Volume / model.Ranks.Count);
        Transfer = Transfer.Create(Tilings[0], Stencil, model.Setup.VectorBits);
        Windows = model.PerWorker(() => new Window(Tilings[0], radius));
    }

    public Model Model { get; }

    public TileShape Shape { get; }

    /// <summary>The radius of the prediction.</summary>
    public int Stencil { get; }

    public StreamStencils Stencils { get; }

    /// <summary>From the coarsest level on.</summary>
    public Tiling[] Tilings { get; }

    public Family[] Families { get; }

    public Criterion Criterion { get; }

    public Transfer Transfer { get; }

    public TileKernels Kernels { get; }

    /// <summary>One for each worker.</summary>
    public Window[] Windows { get; }

    public Tiling TilingAt(int level) => Tilings[level - Model.Grid.MinLevel];

    /// <summary>The stream of each family, some levels above the finest.</summary>
    public FamilyStream[] StreamsAt(int gap) => streams[^(gap + 1)];

    /// <summary>What a prediction from a tile reads.</summary>
    public Surroundings ForPrediction(int level, Index3 tile) => forPrediction[level - Model.Grid.MinLevel].Of(tile);

    /// <summary>What the stream into a tile reads.</summary>
    public Surroundings ForStream(int level, Index3 tile) => forStream[level - Model.Grid.MinLevel].Of(tile);

    public void Dispose() => Array.ForEach(Windows, window => window.Dispose());

    private static PerTileKind<Surroundings> SurroundingsOf(Tiling tiling, int radius) =>
        new(tiling, radius, tile => new Surroundings(tiling, tile, radius));
}
