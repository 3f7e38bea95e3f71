using MrLbm.Geometry;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Uniform;

/// <summary>The populations on the finest level alone: the reference scheme.</summary>
internal sealed class UniformLattice : Lattice
{
    private readonly CellBox own;
    private readonly Blocking blocking;
    private readonly SlidingStorage storage;
    private readonly BlockStepper stepper;
    private readonly Wavefront wavefront;
    private readonly UniformReader reader;
    private readonly UniformGhosts? ghosts;
    private readonly Job moveHome;
    private readonly Lock gate = new();

    /// <summary>Where the populations stand after <see cref="placedSteps"/> steps.</summary>
    private readonly Placement[] placements;

    private GivenSampler[]? samplers;
    private Job? setGivens;
    private long placedSteps = -1;
    private bool areGhostsFresh;

    /// <param name="model">The scheme and the setup.</param>
    /// <param name="host">A lattice that this one takes steps for.</param>
    public UniformLattice(Model model, Lattice? host = null)
        : this(model, new Blocking(model), host)
    {
    }

    public UniformLattice(Model model, Blocking blocking, Lattice? host = null)
        : base(model, host)
    {
        model.Memory.Require(BytesFor(model));
        (own, this.blocking, placements) = (model.Subdomain.Own, blocking, new Placement[model.PopulationCount]);
        storage = new SlidingStorage(model, blocking.Depth);
        try
        {
            stepper = new BlockStepper(model, Boundary, storage, blocking);
            wavefront = new Wavefront(model, storage, blocking, stepper);
            ghosts = model.Ranks.IsAlone ? null : new(model, storage, placements);
        }
        catch
        {
            storage.Dispose();
            throw;
        }

        reader = new(model, storage, placements);
        StartFromHome();
        moveHome = (population, _) => storage.MoveHome(population, Steps);
    }

    public override long LeafCount => Model.Grid.FinestCellCount;

    public override long UniformSteps => Steps;

    public override long Bytes => storage.Bytes;

    public override Partition Partition => Model.Boxes;

    public override double Imbalance => (double)Model.Boxes.Largest.Volume * Model.Ranks.Count / LeafCount;

    public override double ComputedCells => Model.Subdomain.MeanSteppedCells;

    /// <summary>The box's lines, cut into pieces of up to <see cref="InitialState.MaxRows"/> rows.</summary>
    private Index3 Pieces =>
        own.Size with { X = (Row.CountFor(own.Size.X) + InitialState.MaxRows - 1) / InitialState.MaxRows };

    /// <summary>The bytes that a uniform lattice needs for its populations and the links through faces.</summary>
    public static double BytesFor(Model model) =>
        SlidingStorage.BytesFor(model, new Blocking(model).Depth) + UniformFaces.BytesFor(model);

    public override bool Advance(long steps)
    {
        Model.Ranks.Agree();
        Clock.Start();
        IsWithinStep = true;
        stepper.MeasuredStep = Steps + steps - 1;
        var isFinite = true;
        for (var end = Steps + steps; Steps < end && isFinite;)
            isFinite = ghosts is null ? Stretch(end) : SharedStretch(Math.Min(end, Steps + Model.Subdomain.Steps));
        Model.Ranks.Agree();
        IsWithinStep = false;
        return isFinite;
    }

    public override void SetGivens(double time)
    {
        samplers ??= Model.PerWorker(() => new GivenSampler(Model));
        foreach (var sampler in samplers)
            sampler.Time = time;
        Model.Team.For(checked((int)Pieces.Volume), setGivens ??= SetGivensOfPiece, grain: 8);
        areGhostsFresh = false;
    }

    public override void AddFaceFluxes(ExactSums sums)
    {
        if (Model.Form.IsSingle)
            stepper.Fluxes?.AddTo<float>(sums, storage, placements);
        else
            stepper.Fluxes?.AddTo<double>(sums, storage, placements);
    }

    public override void VisitLeaves(LeafVisitor visitor, bool asStored = false)
    {
        // Each population has a stream of its own in memory, and these are too many to read a row at a time.
        var buffer = new double[InitialState.MaxRows * Model.RowSize];
        foreach (var piece in Pieces.All())
        {
            var rows = RowsOf(piece, buffer, out var first);
            storage.ReadRows(placements, Model.Subdomain.ToLocal(first), rows, asStored);
            for (; !rows.IsEmpty; first = first.Lane(Row.Length), rows = rows[Model.RowSize..])
            {
                var lanes = (1 << Math.Min(Row.Length, own.Last.X + 1 - first.X)) - 1;
                visitor(Model.Grid.MaxLevel, first, lanes, rows[..Model.RowSize]);
            }
        }
    }

    public override int CompareLeaves((int Level, Index3 Cell) a, (int Level, Index3 Cell) b) =>
        (a.Cell.Z, a.Cell.Y, a.Cell.X).CompareTo((b.Cell.Z, b.Cell.Y, b.Cell.X));

    public override void PrepareReading()
    {
        if (ghosts is null || areGhostsFresh)
            return;
        Model.Ranks.Agree();
        RefreshGhosts();
    }

    public override void Read(Action compute)
    {
        PrepareReading();
        reader.Remote.Run(compute);
    }

    public override bool TryRead(int level, Index3 cell, Span<double> populations) =>
        reader.TryRead(level, cell, populations);

    /// <inheritdoc cref="IFinestReader.Read"/>
    public void ReadRows(Index3 first, Span<double> rows) => reader.Read(first, rows);

    public override IBoxState OpenBox()
    {
        PrepareReading();
        return reader;
    }

    /// <summary>Set <see cref="Lattice.Steps"/> first. Several threads may restore different rows together.</summary>
    public override void Restore(int level, Index3 first, int lanes, ReadOnlySpan<double> row)
    {
        if (Volatile.Read(ref placedSteps) != Steps)
            StartFromHome();
        if (own.Contains(first))
            WriteRows(first, row, asStored: true);
    }

    public override void Dispose() => storage.Dispose();

    public override void Start(InitialState[] samplers)
    {
        var buffers = Model.PerWorker(() => new double[InitialState.MaxRows * Model.RowSize]);
        Model.Team.For(checked((int)Pieces.Volume), (item, worker) =>
        {
            var rows = RowsOf(Pieces.Unflatten(item), buffers[worker], out var first);
            samplers[worker].Read(first, rows);
            WriteRows(first, rows);
        });
    }

    /// <summary>Takes the state of another lattice, which has taken as many steps.</summary>
    public void Start(IFinestReader state)
    {
        var buffer = new double[InitialState.MaxRows * Model.RowSize];
        foreach (var piece in Pieces.All())
        {
            var rows = RowsOf(piece, buffer, out var first);
            state.Read(first, rows);
            WriteRows(first, rows);
        }
    }

    private void WriteRows(Index3 first, ReadOnlySpan<double> rows, bool asStored = false) =>
        storage.WriteRows(placements, Model.Subdomain.ToLocal(first), rows, asStored);

    /// <summary>The first cell of one of the <see cref="Pieces"/>, and the number of its rows.</summary>
    private (Index3 First, int Rows) PlaceOf(Index3 piece)
    {
        var first = own.First + (piece with { X = piece.X * InitialState.MaxRows * Row.Length });
        return (first, Math.Min(InitialState.MaxRows, Row.CountFor(own.Last.X + 1 - first.X)));
    }

    /// <summary>The part of a buffer that holds a piece, and its first cell.</summary>
    private Span<double> RowsOf(Index3 piece, double[] buffer, out Index3 first)
    {
        (first, var rows) = PlaceOf(piece);
        return buffer.AsSpan(0, rows * Model.RowSize);
    }

    private void SetGivensOfPiece(int item, int worker)
    {
        var (first, count) = PlaceOf(Pieces.Unflatten(item));
        var local = Model.Subdomain.ToLocal(first);
        Span<Index3> rows = stackalloc Index3[count];
        for (var row = 0; row < rows.Length; row++)
            rows[row] = first.Lane(row * Row.Length);
        foreach (var given in Model.Givens.Changing)
        {
            var values = samplers![worker].MeansOf(given, Model.Grid.MaxLevel, rows);
            storage.WriteRun(placements, Model.PopulationOf(given), local, values);
        }
    }

    private void RefreshGhosts()
    {
        if (!areGhostsFresh)
            ghosts!.Refresh();
        areGhostsFresh = true;
    }

    /// <summary>Refreshes the ghosts, and takes the steps that they last for.</summary>
    /// <returns>False if any rank saw a value that is not finite.</returns>
    private bool SharedStretch(long end)
    {
        RefreshGhosts();
        Clock.Charge(Phase.Messages);
        var check = (Steps / Divergence.StepsBetweenChecks + 1) * Divergence.StepsBetweenChecks;
        end = Boundary.Faces.IsSteady ? end : Math.Min(end, check);
        var isFinite = Stretch(end);
        return end < check || Model.Ranks.All(isFinite);
    }

    /// <summary>Takes steps, and completes the last. Only a process that is alone may stop early.</summary>
    /// <returns>False if it saw a value that is not finite.</returns>
    private bool Stretch(long end)
    {
        stepper.LastStep = end - 1;
        var isFinite = true;
        while (Steps < end && (isFinite || ghosts is not null))
            isFinite &= Pass(StepsInPass(end));
        wavefront.Settle();
        Place();
        areGhostsFresh = false;
        Clock.Charge(Phase.StreamAndCollision);
        return isFinite;
    }

    private int StepsInPass(long end)
    {
        var count = Math.Min(blocking.Depth, end - Steps);

        // The search for a face that caused a fault looks back only as far as the check before.
        var untilCheck = Divergence.StepsBetweenChecks - Steps % Divergence.StepsBetweenChecks;
        return (int)(Boundary.Faces.IsSteady ? count : Math.Min(count, untilCheck));
    }

    /// <returns>False if it saw a value that is not finite.</returns>
    private bool Pass(int count)
    {
        if (Steps + count - storage.Home > SlidingStorage.Slack)
        {
            Model.Team.For(Model.PopulationCount, moveHome);
            storage.Rehome(Steps);
        }

        try
        {
            var isFinite = wavefront.Run(Steps, count);
            Steps += count;
            LeafUpdates += count * LeafCount;
            return isFinite;
        }
        catch
        {
            Steps = wavefront.FailedStep ?? Steps;
            throw;
        }
    }

    private void Place()
    {
        storage.Locate(Steps, placements);
        Volatile.Write(ref placedSteps, Steps);
    }

    private void StartFromHome()
    {
        lock (gate)
        {
            if (placedSteps == Steps)
                return;
            storage.Rehome(Steps);
            Place();
        }
    }
}
