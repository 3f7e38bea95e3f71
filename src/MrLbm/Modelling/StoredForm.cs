using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MrLbm.Declaration;
using MrLbm.Kernels;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Modelling;

/// <summary>
/// How a lattice stores its populations: as doubles, or as floats that hold their distance from an <i>origin</i>.
/// Everything but the lattices sees whole doubles.
/// </summary>
/// <remarks>
/// The origins are the equilibrium of one state of rest. The stream, the prediction and the projection keep what is
/// constant, so they work on the distances as they are.
/// </remarks>
internal sealed unsafe class StoredForm(BoundKernels kernels, Precision precision, int vectorBits)
{
    private readonly double[] origins = new double[kernels.PopulationCount];

    public bool IsSingle { get; } = precision == Precision.Single;

    public int ValueBytes => IsSingle ? sizeof(float) : sizeof(double);

    /// <summary>The bytes of a row of populations.</summary>
    public int RowBytes => origins.Length * Row.Length * ValueBytes;

    /// <summary>The constants for the collision of stored lines.</summary>
    public KernelConstants OfLines { get; } = new(kernels.Constants, precision == Precision.Single, vectorBits);

    /// <summary>Those for stored rows. A row of floats has only 256 bits.</summary>
    public KernelConstants OfRows { get; } = precision == Precision.Single
        ? new(kernels.Constants, isSingle: true, Math.Min(256, vectorBits))
        : new(kernels.Constants, isSingle: false, vectorBits);

    /// <summary>That of each population. They are 0 for doubles, and never change once a lattice has a state.</summary>
    public ReadOnlySpan<double> Origins => origins;

    /// <summary>Counts floats from a state of rest, unless the collision has no finite value there.</summary>
    /// <param name="rest">Its equilibrium; or all 0, for no origins.</param>
    public void CountFrom(double[] rest)
    {
        var constants = kernels.ConstantsFrom(rest);
        if (!IsSingle || !rest.AsSpan().ContainsAnyExcept(0) || Finite.FirstFault([.. rest, .. constants]) >= 0)
            return;
        rest.CopyTo(origins, 0);
        OfLines.Set(constants);
        OfRows.Set(constants);
    }

    [MethodImpl(AggressiveInlining)]
    public double Whole<TReal>(TReal value, int population) where TReal : unmanaged =>
        typeof(TReal) == typeof(double)
            ? Unsafe.BitCast<TReal, double>(value)
            : origins[population] + Unsafe.BitCast<TReal, float>(value);

    [MethodImpl(AggressiveInlining)]
    public TReal Stored<TReal>(double value, int population) where TReal : unmanaged =>
        typeof(TReal) == typeof(double)
            ? Unsafe.BitCast<double, TReal>(value)
            : Unsafe.BitCast<float, TReal>((float)(value - origins[population]));

    /// <summary>One population, at an index of some storage.</summary>
    [MethodImpl(AggressiveInlining)]
    public double Read(byte* storage, nint index, int population) =>
        IsSingle ? Whole(((float*)storage)[index], population) : ((double*)storage)[index];

    /// <inheritdoc cref="Read(byte*, nint, int)"/>
    [MethodImpl(AggressiveInlining)]
    public void Write(byte* storage, nint index, int population, double value)
    {
        if (IsSingle)
            ((float*)storage)[index] = Stored<float>(value, population);
        else
            ((double*)storage)[index] = value;
    }

    /// <summary>Consecutive cells of one population.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Read<TReal>(ReadOnlySpan<TReal> cells, int population, Span<double> values) where TReal : unmanaged
    {
        if (typeof(TReal) == typeof(double))
        {
            MemoryMarshal.Cast<TReal, double>(cells).CopyTo(values);
            return;
        }

        for (var i = 0; i < cells.Length; i++)
            values[i] = Whole(cells[i], population);
    }

    /// <summary>Copies one population into each of some rows of doubles.</summary>
    /// <param name="cells">Its first eight cells.</param>
    /// <param name="stride">The stored values from these to the next eight.</param>
    /// <param name="population">Which one it is.</param>
    /// <param name="rows">Take it.</param>
    /// <param name="asStored">Whether it is wanted without its origin, which keeps every bit.</param>
    [MethodImpl(AggressiveInlining)]
    public void ReadPopulation(byte* cells, int stride, int population, Span<double> rows, bool asStored)
    {
        var (rowSize, origin) = (origins.Length * Row.Length, Vector256.Create(asStored ? 0 : origins[population]));
        fixed (double* first = rows)
        {
            double* to = first + population * Row.Length, end = first + rows.Length;
            for (var from = (double*)cells; !IsSingle && to < end; from += stride, to += rowSize)
                Vector512.Load(from).Store(to);
            for (var from = (float*)cells; to < end; from += stride, to += rowSize)
            {
                var (low, high) = Vector256.Widen(Vector256.Load(from));
                (origin + low).Store(to);
                (origin + high).Store(to + Vector256<double>.Count);
            }
        }
    }

    /// <summary>Stores eight cells of one population.</summary>
    [MethodImpl(AggressiveInlining)]
    public void WriteEight(byte* cells, int population, ReadOnlySpan<double> values, bool asStored)
    {
        var all = Vector512.Create(values);
        var origin = Vector256.Create(asStored ? 0 : origins[population]);
        if (IsSingle)
            Vector256.Narrow(all.GetLower() - origin, all.GetUpper() - origin).Store((float*)cells);
        else
            all.Store((double*)cells);
    }

    /// <summary>Fills whole rows.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void ReadRows(byte* stored, Span<double> rows, bool asStored = false)
    {
        for (var population = 0; population < origins.Length; population++, stored += Row.Length * ValueBytes)
            ReadPopulation(stored, origins.Length * Row.Length, population, rows, asStored);
    }

    /// <summary>Takes whole rows.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void WriteRows(byte* stored, ReadOnlySpan<double> rows, bool asStored = false)
    {
        for (int population = 0, step = Row.Length * ValueBytes; !rows.IsEmpty; rows = rows[Row.Length..])
        {
            WriteEight(stored, population, rows, asStored);
            stored += step;
            population = population + 1 < origins.Length ? population + 1 : 0;
        }
    }

    /// <summary>As many rows as fit into some room. Doubles are not copied there.</summary>
    [MethodImpl(AggressiveInlining)]
    public Span<double> Rows(byte* stored, Span<double> room, bool asStored = false)
    {
        if (!IsSingle)
            return new(stored, room.Length);
        ReadRows(stored, room, asStored);
        return room;
    }

    /// <summary>Collides a row as a lattice would.</summary>
    public void Collide(Span<double> row)
    {
        var stored = stackalloc byte[RowBytes];
        WriteRows(stored, row);
        kernels.Collide(stored, OfRows);
        ReadRows(stored, row);
    }

    /// <summary>All populations of one cell of some rows.</summary>
    public void ReadCell(byte* rows, int cell, Span<double> populations)
    {
        var first = Row.IndexOf(cell, 0, populations.Length);
        for (var population = 0; population < populations.Length; population++)
            populations[population] = Read(rows, first + population * Row.Length, population);
    }
}
