using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Uniform;

/// <summary>
/// One array per population, in which values never move: the stream changes which cell an address stands for. So a step
/// is a collision in place, and the mesh needs one lattice instead of two.
/// </summary>
/// <remarks>
/// Along y and z the lines form rings, which makes periodic faces free; other faces overwrite what comes round.
/// Along x all lines slide together through the gaps between them, and are moved back now and then. It holds a
/// <see cref="Subdomain"/>, and all its indices are local.
/// </remarks>
internal sealed unsafe class SlidingStorage : IDisposable
{
    /// <summary>The steps that the lines can slide for.</summary>
    public const int Slack = 2048;

    private readonly NativeBlock block;
    private readonly StoredForm form;
    private readonly Index3[] velocities;
    private readonly Index3 cells;
    private readonly nint pitch;
    private readonly nint stride;
    private readonly int margin;

    /// <param name="model">The scheme and the grid.</param>
    /// <param name="skew">The most steps that one line may be ahead of another.</param>
    public SlidingStorage(Model model, int skew)
    {
        velocities = [.. Enumerable.Range(0, model.PopulationCount).Select(h => model.Velocities[h])];
        (cells, form) = (model.Subdomain.Size, model.Form);
        (pitch, margin, stride) = (PitchFor(model, skew), MarginFor(model), (nint)StrideFor(model, skew));
        Bytes = (long)stride * velocities.Length * form.ValueBytes;
        block = new NativeBlock(Bytes);
        model.Team.For(velocities.Length, (h, _) =>
            NativeMemory.Clear(Start + h * stride * form.ValueBytes, (nuint)(stride * form.ValueBytes)));
    }

    public long Bytes { get; }

    public byte* Start => block.Start;

    /// <summary>The step at which the lines were last at their home along x.</summary>
    public long Home { get; private set; }

    /// <summary>What <see cref="Bytes"/> would be.</summary>
    public static double BytesFor(Model model, int skew) =>
        (double)StrideFor(model, skew) * model.PopulationCount * model.Form.ValueBytes;

    /// <summary>Fills in where each population stands at a step.</summary>
    public void Locate(long step, Span<Placement> placements)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(step - Home, Slack);
        for (var h = 0; h < velocities.Length; h++)
        {
            var (x, y, z) = velocities[h];
            var start = h * stride + margin - (nint)(x * (step - Home));
            placements[h] = new(start, Turn(y * step, cells.Y), Turn(z * step, cells.Z));
        }

        static int Turn(long distance, int size) => (int)((size - distance % size) % size);
    }

    /// <summary>A line, valid while <paramref name="offsets"/> holds where each of its populations starts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LatticeLine<TReal> OpenLine<TReal>(ReadOnlySpan<Placement> placements, int y, int z, nint* offsets)
        where TReal : unmanaged
    {
        for (var h = 0; h < placements.Length; h++)
            offsets[h] = LineAt(placements[h], y, z);
        return new((TReal*)Start, offsets, y, z);
    }

    public void ReadCell(ReadOnlySpan<Placement> placements, Index3 cell, Span<double> populations)
    {
        for (var h = 0; h < populations.Length; h++)
            populations[h] = form.Read(At(placements[h], cell), 0, h);
    }

    /// <summary>Fills whole rows with consecutive cells along x. Lanes beyond the line mean nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ReadRows(ReadOnlySpan<Placement> placements, Index3 first, Span<double> rows, bool asStored = false)
    {
        for (var h = 0; h < placements.Length; h++)
            form.ReadPopulation(At(placements[h], first), Row.Length, h, rows, asStored);
    }

    /// <summary>Fills the first lanes of some rows with consecutive cells along y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ReadColumn(ReadOnlySpan<Placement> placements, Index3 first, int count, Span<double> rows)
    {
        for (var i = 0; i < count; i++)
        {
            var (cell, at) = (first with { Y = first.Y + i }, Row.IndexOf(i, 0, placements.Length));
            for (var h = 0; h < placements.Length; h++)
                rows[at + h * Row.Length] = form.Read(At(placements[h], cell), 0, h);
        }
    }

    /// <summary>Takes whole rows, from a cell whose x is a multiple of the row's length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteRows(ReadOnlySpan<Placement> placements, Index3 first, ReadOnlySpan<double> rows, bool asStored)
    {
        var (rowSize, step) = (placements.Length * Row.Length, Row.Length * form.ValueBytes);
        for (var h = 0; h < placements.Length; h++)
        {
            var line = At(placements[h], first);
            for (var at = h * Row.Length; at < rows.Length; at += rowSize, line += step)
                form.WriteEight(line, h, rows[at..], asStored);
        }
    }

    /// <summary>Takes one population of whole rows.</summary>
    public void WriteRun(ReadOnlySpan<Placement> placements, int population, Index3 first, ReadOnlySpan<double> values)
    {
        for (var x = 0; x < values.Length; x += Row.Length)
            form.WriteEight(At(placements[population], first.Lane(x)), population, values[x..], asStored: false);
    }

    /// <summary>The bytes of one population of consecutive cells along x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> Run(in Placement placement, Index3 first, int length) =>
        new(At(placement, first), length * form.ValueBytes);

    /// <summary>Moves a population back to its home, as part of <see cref="Rehome"/>.</summary>
    public void MoveHome(int population, long step)
    {
        var home = Start + (population * stride + margin) * form.ValueBytes;
        var bytes = (long)pitch * cells.Y * cells.Z * form.ValueBytes;
        Buffer.MemoryCopy(home - velocities[population].X * (step - Home) * form.ValueBytes, home, bytes, bytes);
    }

    /// <summary>Notes that every population has been moved home.</summary>
    public void Rehome(long step) => Home = step;

    public void Dispose() => block.Dispose();

    /// <summary>A line in whole vectors and its gap, which keeps it clear of a neighbour some steps ahead.</summary>
    private static int PitchFor(Model model, int skew)
    {
        var inVector = Math.Max(1, model.Setup.VectorBits / 8 / model.Form.ValueBytes / Row.Length);
        var rows = (Row.CountFor(model.Subdomain.Size.X) + inVector - 1) / inVector * inVector;
        return (rows + Row.CountFor((skew + 1) * model.Velocities.Reach)) * Row.Length;
    }

    private static int MarginFor(Model model) => (Slack + Row.Length) * model.Velocities.Reach;

    /// <summary>An odd number of cache lines apart within a page, populations do not compete for cache sets.</summary>
    private static long StrideFor(Model model, int skew)
    {
        var length = (model.Subdomain.Size with { X = PitchFor(model, skew) }).Volume;
        var (page, line) = (4096 / model.Form.ValueBytes, NativeBlock.CacheLineBytes / model.Form.ValueBytes);
        return (length + 2 * MarginFor(model) + page - 1) / page * page + 7 * line;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Wrap(int index, int size) => index >= size ? index - size : index;

    /// <summary>Where a line starts, from <see cref="Start"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private nint LineAt(in Placement placement, int y, int z) =>
        placement.Start + pitch * (Wrap(y + placement.Y, cells.Y) + (nint)cells.Y * Wrap(z + placement.Z, cells.Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private byte* At(in Placement placement, Index3 cell) =>
        Start + (LineAt(placement, cell.Y, cell.Z) + cell.X) * form.ValueBytes;
}

/// <summary>Where a population stands at one step: the offset of x = 0, and how far its two rings turned.</summary>
internal readonly record struct Placement(nint Start, int Y, int Z);
