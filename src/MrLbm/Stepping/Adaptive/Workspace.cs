using System.Numerics;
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
    private readonly double[][] rooms;
    private readonly PerTileKind<Surroundings>[] forPrediction;
    private readonly PerTileKind<Surroundings>[] forStream;

    public Workspace(Model model)
    {
        var (grid, mesh, form) = (model.Grid, model.Setup.Mesh, model.Form);
        (Model, Shape, Stencil) = (model, new TileShape(grid.Dimension), mesh.Stencil);
        Stencils = new(Stencil, model.Velocities.Reach, grid.MaxLevel - grid.MinLevel, form.IsSingle);
        var radius = Math.Max(Stencils.RadiusAt(0), Stencils.RadiusAt(1));
        var levels = Enumerable.Range(grid.MinLevel, grid.MaxLevel - grid.MinLevel + 1).ToList();
        var lanes = Math.Max(Lanes128.Count, form.OfRows.VectorBits / 8 / form.ValueBytes);
        Tilings = [.. levels.Select(level =>
            new Tiling(grid, Shape, level, model.PopulationCount, radius, lanes, form.ValueBytes))];
        forPrediction = [.. Tilings.Select(tiling => SurroundingsOf(tiling, Stencil))];
        forStream = [.. Tilings.Select(tiling =>
            SurroundingsOf(tiling, Stencils.RadiusAt(grid.MaxLevel - tiling.Level)))];
        Families = Family.Of(model.Velocities);
        (Kernels, Transfer, streams) = (form.IsSingle, form.OfRows.VectorBits) switch
        {
            (false, 512) => OperatorsOf<Lanes512, double>(),
            (false, 256) => OperatorsOf<Lanes256, double>(),
            (false, _) => OperatorsOf<Lanes128, double>(),
            (true, 256) => OperatorsOf<SingleLanes256, float>(),
            (true, _) => OperatorsOf<SingleLanes128, float>(),
        };
        Criterion = new Criterion(model);
        model.Memory.Require(2.0 * Tilings[0].TileBytes * Tilings[0].Tiles.Volume / model.Ranks.Count);
        rooms = model.PerWorker(() => new double[Tilings[0].TileSize]);
        Windows = model.PerWorker(() => new Window(Tilings[0], radius));
    }

    public Model Model { get; }

    public TileShape Shape { get; }

    /// <summary>The radius of the prediction.</summary>
    public int Stencil { get; }

    public StreamStencils Stencils { get; }

    /// <summary>From the coarsest level on.</summary>
    public Tiling[] Tilings { get; }

    public int TileBytes => Tilings[0].TileBytes;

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

    /// <summary>The populations of a tile as whole doubles. They hold until the worker's next call.</summary>
    public unsafe Span<double> RowsOf(byte* tile, int worker) => Model.Form.Rows(tile, rooms[worker]);

    /// <summary>Copies the values of a tile.</summary>
    public unsafe void Copy(byte* from, byte* to) => new Span<byte>(from, TileBytes).CopyTo(new(to, TileBytes));

    private (TileKernels, Transfer, FamilyStream[][]) OperatorsOf<T, TReal>()
        where T : struct, ILanes<T, TReal> where TReal : unmanaged, IFloatingPointIeee754<TReal> =>
    (
        TileKernels.Create<T, TReal>(Model),
        Transfer.Create<T, TReal>(Tilings[0], Stencil),
        Array.ConvertAll(Tilings, tiling =>
            Array.ConvertAll(Families, family => FamilyStream.Create<T, TReal>(family, tiling, Stencils)))
    );

    private static PerTileKind<Surroundings> SurroundingsOf(Tiling tiling, int radius) =>
        new(tiling, radius, tile => new Surroundings(tiling, tile, radius));
}
