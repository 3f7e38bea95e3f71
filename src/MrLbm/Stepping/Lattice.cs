using MrLbm.Boundaries;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;

namespace MrLbm.Stepping;

/// <summary>Is shown a row of populations, of which the lanes with a bit set are leaves.</summary>
internal delegate void LeafVisitor(int level, Index3 first, int lanes, ReadOnlySpan<double> row);

/// <summary>The populations of a simulation, and how they take a step: on an adapted or a uniform mesh.</summary>
/// <remarks>
/// All ranks make the same calls, but for <see cref="TryRead"/>. Counts are those of all, and bytes are not.
/// </remarks>
/// <param name="model">The scheme and the setup.</param>
/// <param name="host">
/// A lattice that this one takes steps for. The two then share their boundary, clock and counts.
/// </param>
internal abstract class Lattice(Model model, Lattice? host = null) : ICellSource, IDisposable
{
    private readonly Counts counts = host?.counts ?? new();

    public Model Model => model;

    public Boundary Boundary { get; } = host?.Boundary ?? new(model);

    /// <summary>It is the host that is asked for this.</summary>
    public StepReport Report => field ??= new(this);

    public PhaseClock Clock { get; } = host?.Clock ?? new();

    public ref long Steps => ref counts.Steps;

    public ref long LeafUpdates => ref counts.LeafUpdates;

    /// <summary>Stays set if an exception, such as one from a face's delegate, ends a step halfway.</summary>
    public ref bool IsWithinStep => ref counts.IsWithinStep;

    /// <summary>
    /// For a tolerance: how many times the error of a coarse leaf adds up in this flow. It is measured now and then.
    /// </summary>
    public ref double Exposure => ref counts.Exposure;

    public abstract long LeafCount { get; }

    /// <summary>The steps that were taken on the uniform lattice.</summary>
    public abstract long UniformSteps { get; }

    /// <summary>The bytes that the populations take.</summary>
    public abstract long Bytes { get; }

    /// <summary>Says which rank has each cell.</summary>
    public abstract Partition Partition { get; }

    /// <summary>The most work that a rank has in a step, over the mean.</summary>
    public abstract double Imbalance { get; }

    /// <summary>The cells that this rank computes in a step, with those that another rank computes too.</summary>
    public abstract double ComputedCells { get; }

    /// <summary>
    /// Whether a state is restored in two passes, of which <see cref="RestoreMesh"/> takes the first.
    /// </summary>
    public virtual bool NeedsMesh => false;

    public void Initialize(StateFunction initial, Func<BoundingBox, bool>? isConstant)
    {
        if (model.Form.IsSingle)
            model.Form.CountFrom(OriginChoice.For(model, initial));
        var samplers = model.PerWorker(() => new InitialState(model, initial, isConstant));
        if (RestStateOf(initial) is { } rest)
            model.Solids.SetRestState(rest, model.Kernels);
        Start(samplers);
    }

    /// <summary>What the solids hold; null if no fluid meets one.</summary>
    public double[]? RestStateOf(StateFunction initial) =>
        Boundary.Obstacles.Surface.Near.SomeCentres(RestState.MostSamples) is [_, ..] points
            ? RestState.Around(points, model, initial)
            : null;

    /// <summary>Takes the initial state, which is given once for each worker.</summary>
    public abstract void Start(InitialState[] samplers);

    /// <summary>Takes steps, and stops early if it sees a value that is not finite.</summary>
    /// <returns>Whether it saw none.</returns>
    public abstract bool Advance(long steps);

    /// <summary>Brings the coefficients that vary in time to the present step.</summary>
    public void UpdateGivens()
    {
        CatchUp();
        Clock.Start();
        IsWithinStep = true;
        SetGivens(Steps * model.Dt);
        model.Ranks.Agree();
        IsWithinStep = false;
        Clock.Charge(Phase.Boundaries);
    }

    /// <summary>Overwrites those coefficients in all cells.</summary>
    public abstract void SetGivens(double time);

    /// <summary>Does what the last step has put off.</summary>
    public virtual void CatchUp()
    {
    }

    /// <summary>Adds the populations that entered through each face in the last step, less those that left.</summary>
    /// <param name="sums">In finest cells: see <see cref="Fluxes.IndexOf"/>.</param>
    public abstract void AddFaceFluxes(ExactSums sums);

    /// <summary>Visits this rank's leaves, in the order of <see cref="CompareLeaves"/>.</summary>
    /// <param name="visitor">Is shown each row.</param>
    /// <param name="asStored">Whether it gets the populations less their origins, which keeps every bit.</param>
    public abstract void VisitLeaves(LeafVisitor visitor, bool asStored = false);

    /// <summary>An order that depends on the mesh alone.</summary>
    public abstract int CompareLeaves((int Level, Index3 Cell) a, (int Level, Index3 Cell) b);

    /// <summary>Precedes <see cref="TryRead"/>: catches up, and brings the ghosts up to date.</summary>
    public abstract void PrepareReading();

    /// <summary>Prepares, and lets a computation read. With several ranks, it may be run twice.</summary>
    public virtual void Read(Action compute)
    {
        PrepareReading();
        compute();
    }

    /// <summary>Reads a cell of this rank, or one within two cells of such, if it belongs to the tree.</summary>
    public abstract bool TryRead(int level, Index3 cell, Span<double> populations);

    /// <summary>The state as <see cref="Model.Boxes"/> divides it.</summary>
    public abstract IBoxState OpenBox();

    /// <summary>Takes the place of each row that <see cref="Restore"/> will be given.</summary>
    public virtual void RestoreMesh(int level, Index3 first, int lanes)
    {
    }

    /// <summary>Follows the last <see cref="RestoreMesh"/>.</summary>
    public virtual void EndMesh()
    {
    }

    /// <summary>
    /// Instead of an initial state: takes a row that <see cref="VisitLeaves"/> showed as stored, and keeps its own.
    /// </summary>
    public abstract void Restore(int level, Index3 first, int lanes, ReadOnlySpan<double> row);

    /// <summary>Follows the last <see cref="Restore"/>.</summary>
    public virtual void EndRestore()
    {
    }

    /// <summary>The centre of the lowest leaf that is not finite, on the finest level that has one.</summary>
    public Point? FindFault()
    {
        var found = (Gap: int.MaxValue, Z: 0, Y: 0, X: 0);
        VisitLeaves((level, first, lanes, row) =>
        {
            var place = (model.Grid.MaxLevel - level, first.Z, first.Y, first.X);
            if (Finite.HasFault(row, lanes, out var lane) && place.CompareTo(found) < 0)
                found = place with { X = first.X + lane };
        });
        if (!model.Ranks.Any(found.Gap < int.MaxValue))
            return null;
        var (gap, z, y, x) = model.Ranks.Join([found]).Min();
        return model.Grid.CentreOf(model.Grid.FinestAtCentre(model.Grid.MaxLevel - gap, new(x, y, z)));
    }

    public abstract void Dispose();

    private sealed class Counts
    {
        public long Steps;
        public long LeafUpdates;
        public double Exposure;
        public bool IsWithinStep;
    }
}
