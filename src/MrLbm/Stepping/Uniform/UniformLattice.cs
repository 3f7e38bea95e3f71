using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Uniform;

/// <summary>The populations on the finest level alone: the reference scheme.</summary>
internal sealed unsafe class UniformLattice : Lattice
{
    private readonly Index3 cells;
    private readonly int depth;
    private readonly SlidingStorage storage;
    private readonly Wavefront wavefront;
    private readonly Placement[] placements;
    private readonly FinestLinks links;
    private readonly Job moveHome;
    private readonly Job gather;
    private readonly Job scatter;

    public UniformLattice(Model model)
        : base(model)
    {
        // Faces and obstacles read and write all over the mesh, which must then be at one step.
        (cells, depth) = (model.Grid.Finest, Boundary.IsEmpty ? Wavefront.DepthFor(model) : 1);
        links = new FinestLinks(model, Boundary);
        storage = new SlidingStorage(model, depth);
        wavefront = new Wavefront(model, storage);
        placements = new Placement[model.PopulationCount];
        storage.Locate(0, placements);

        moveHome = (population, _) => storage.MoveHome(population, Steps);
        (gather, scatter) = (Gather, Scatter);
    }

    public override long LeafCount => cells.Volume;

    public override long Bytes => storage.Bytes;

    public override bool Advance(long steps)
    {
        Clock.Start();
        var isFinite = true;
        for (var end = Steps + steps; Steps < end && isFinite;)
        {
            var count = (int)Math.Min(depth, end - Steps);
            IsWithinStep = true;
            if (Steps + count - storage.Home > SlidingStorage.Slack)
            {
                Model.Team.For(Model.PopulationCount, moveHome);
                storage.Rehome(Steps);
                storage.Locate(Steps, placements);
            }

            isFinite = wavefront.Run(Steps, count);
            Clock.Charge(Phase.StreamAndCollision);
            if (!Boundary.IsEmpty)
                ApplyBoundary();
            (Steps, LeafUpdates) = (Steps + count, LeafUpdates + count * LeafCount);
            storage.Locate(Steps, placements);
            IsWithinStep = false;
        }

        return isFinite;
    }

    public override void VisitLeaves(LeafVisitor visitor)
    {
        var row = new double[Model.RowSize];
        foreach (var (index, y, z) in (cells with { X = Row.CountFor(cells.X) }).All())
        {
            var first = new Index3(index * Row.Length, y, z);
            ReadRows(first, row);
            visitor(Model.Grid.MaxLevel, first, (1 << Math.Min(Row.Length, cells.X - first.X)) - 1, row);
        }
    }

    public override bool TryRead(int level, Index3 cell, Span<double> populations)
    {
        for (var h = 0; h < populations.Length; h++)
            populations[h] = *At(cell, h);
        return true;
    }

    public override IFinestReader OpenFinest() => new Reader(this);

    public override void Restore(int level, Index3 first, int lanes, ReadOnlySpan<double> row)
    {
        if (storage.Home != Steps)
        {
            storage.Rehome(Steps);
            storage.Locate(Steps, placements);
        }

        WriteRows(first, row);
    }

    public override void Dispose() => storage.Dispose();

    protected override void Initialize(InitialState[] samplers)
    {
        var rowsInLine = Row.CountFor(cells.X);
        var pieces = cells with { X = (rowsInLine + InitialState.MaxRows - 1) / InitialState.MaxRows };
        var buffers = Model.PerWorker(() => new double[InitialState.MaxRows * Model.RowSize]);
        Model.Team.For(checked((int)pieces.Volume), (item, worker) =>
        {
            var (piece, y, z) = pieces.Unflatten(item);
            var first = new Index3(piece * InitialState.MaxRows * Row.Length, y, z);
            var rows = buffers[worker]
                .AsSpan(0, Math.Min(InitialState.MaxRows, Row.CountFor(cells.X - first.X)) * Model.RowSize);
            samplers[worker].Read(first, rows);
            WriteRows(first, rows);
        });
    }

    /// <summary>Reads the collided values in place, and writes incoming ones where the next step has them.</summary>
    private void ApplyBoundary()
    {
        Model.Team.For(LinkTable.BatchCount(links.Table.Reads.Count), gather, grain: 4);
        links.Evaluate(Steps);
        storage.Locate(Steps + 1, placements);
        Model.Team.For(LinkTable.BatchCount(links.Table.Writes.Count), scatter, grain: 4);
        foreach (var run in Model.Solids.Runs)
        {
            for (var h = 0; h < placements.Length; h++)
                new Span<double>(At(run.First, h), run.Length).Fill(Model.Solids.RestPopulations[h]);
        }

        Clock.Charge(Phase.Boundaries);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(int batch, int worker)
    {
        var (sites, values) = (links.Table.Reads, links.Table.Before);
        for (var (i, end) = LinkTable.Batch(batch, sites.Count); i < end; i++)
            values[i] = *At(sites[i].Cell, sites[i].Population);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter(int batch, int worker)
    {
        var (sites, values) = (links.Table.Writes, links.Table.After);
        for (var (i, end) = LinkTable.Batch(batch, sites.Count); i < end; i++)
            *At(sites[i].Cell, sites[i].Population) = values[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* At(Index3 cell, int population) =>
        storage.Origin + storage.LineAt(placements[population], cell.Y, cell.Z) + cell.X;

    private void ReadRows(Index3 first, Span<double> rows)
    {
        for (var h = 0; h < placements.Length; h++)
        {
            var line = At(first, h);
            for (var at = h * Row.Length; at < rows.Length; at += Model.RowSize, line += Row.Length)
                new Span<double>(line, Row.Length).CopyTo(rows[at..]);
        }
    }

    private void WriteRows(Index3 first, ReadOnlySpan<double> rows)
    {
        for (var h = 0; h < placements.Length; h++)
        {
            var line = At(first, h);
            for (var at = h * Row.Length; at < rows.Length; at += Model.RowSize, line += Row.Length)
                rows.Slice(at, Row.Length).CopyTo(new(line, Row.Length));
        }
    }

    private sealed class Reader(UniformLattice lattice) : IFinestReader
    {
        public void Read(Index3 first, Span<double> rows) => lattice.ReadRows(first, rows);

        public void Dispose()
        {
        }
    }
}
