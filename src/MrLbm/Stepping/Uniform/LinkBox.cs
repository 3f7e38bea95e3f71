using System.Numerics;
using System.Runtime.CompilerServices;
using MrLbm.Boundaries;
using MrLbm.Geometry;
using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Uniform;

/// <summary>
/// The links by which one population enters a box of cells through the same faces, and whose reflected values come from
/// a box of the same size: <c>f = sign * reflected + term</c>.
/// </summary>
/// <remarks>
/// A line of the source saves its values after its collision, and a line of the target takes them before its next one.
/// If the source is another line, it may have collided again by then, so even and odd steps save to different places.
/// </remarks>
internal sealed class LinkBox
{
    /// <summary>The most values that a box keeps for a link: two saved ones and a term.</summary>
    public const int ValuesPerLink = 3;

    private readonly StoredForm form;
    private readonly int reflected;
    private readonly double sign;
    private readonly Index3 target;
    private readonly Index3 source;
    private readonly Index3 size;
    private readonly double[]? savedEven;
    private readonly double[]? savedOdd;
    private readonly double[]? terms;

    private LinkBox(StoredForm form, FacePlan? plan, int population, CellBox cells, Index3 toSource)
    {
        (this.form, Plan, Population, target, size) = (form, plan, population, cells.First, cells.Size);
        reflected = plan?.Reflected ?? population;
        sign = plan?.Sign ?? 1;
        source = target + toSource;
        if (sign != 0)
        {
            savedEven = new double[size.Volume];
            savedOdd = source.Y == target.Y && source.Z == target.Z ? savedEven : new double[size.Volume];
        }

        if (plan?.Values is not null)
            terms = new double[size.Volume];
    }

    /// <summary>Null if the links cross only outflow faces, which mirror the population itself.</summary>
    public FacePlan? Plan { get; }

    public int Population { get; }

    /// <summary>The cells that the links enter.</summary>
    public CellBox Target => new(target, target + size - new Index3(1, 1, 1));

    /// <summary>Those that hold the reflected values.</summary>
    public CellBox Source => new(source, source + size - new Index3(1, 1, 1));

    /// <summary>The links into some cells, in local indices. Null if all come from beyond the ghosts.</summary>
    /// <param name="model">The grid and the subdomain.</param>
    /// <param name="plan">Their rule.</param>
    /// <param name="population">The one that enters.</param>
    /// <param name="cells">The cells.</param>
    /// <param name="shift">That of their <see cref="Segment"/>.</param>
    public static LinkBox? Of(Model model, FacePlan? plan, int population, CellBox cells, Index3 shift)
    {
        var (grid, first) = (model.Grid, cells.First);
        var source = plan?.SourceOf(first, grid) ?? grid.Fold(grid.MaxLevel, first - model.Velocities[population]);
        var way = source - first;

        // Where a periodic axis is cut, the cells beyond its end are ghosts close by.
        var toSource = Index3.Of(axis => grid.IsPeriodic(axis) && model.Subdomain.IsCut(axis)
            ? (int)Math.IEEERemainder(way[axis], grid.Finest[axis])
            : way[axis]);
        var local = cells.Moved(shift).Intersect(CellBox.Of(model.Subdomain.Size).Moved(-toSource));
        return local.IsEmpty ? null : new(model.Form, plan, population, local, toSource);
    }

    public bool EntersLine(int y, int z) => size.Contains(new Index3(target.X, y, z) - target);

    public bool ReadsLine(int y, int z) => sign != 0 && size.Contains(new Index3(source.X, y, z) - source);

    /// <summary>Keeps the reflected values of a line that has just collided in a step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Save<TReal>(LatticeLine<TReal> line, long step) where TReal : unmanaged
    {
        var saved = SavedIn(step)!;
        var first = IndexOf(line.Y - source.Y, line.Z - source.Z);
        if (size.X == 1)
            saved[first] = form.Whole(line[reflected, source.X], reflected);
        else
            form.Read<TReal>(line.Run(reflected, source.X, size.X), reflected, saved.AsSpan(first));
    }

    /// <summary>Sets the populations that entered a line in a step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Apply<TReal>(LatticeLine<TReal> line, long step) where TReal : unmanaged
    {
        var saved = SavedIn(step);
        var first = IndexOf(line.Y - target.Y, line.Z - target.Z);
        if (size.X == 1)
            line[Population, target.X] = form.Stored<TReal>(ValueOf(saved, first), Population);
        else
            ApplyToRun(saved, first, line.Run(Population, target.X, size.X));
    }

    /// <summary>Keeps the terms of consecutive cells along x or y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetTerms(Index3 firstCell, int axis, ReadOnlySpan<double> values)
    {
        var place = firstCell - target;
        var (first, stride) = (IndexOf(place.Y, place.Z) + place.X, axis == 0 ? 1 : size.X);
        for (var i = 0; i < values.Length; i++)
            terms![first + i * stride] = values[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double[]? SavedIn(long step) => long.IsEvenInteger(step) ? savedEven : savedOdd;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int IndexOf(int y, int z) => size.X * (y + size.Y * z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ValueOf(double[]? saved, int link) =>
        (saved is null ? 0 : sign * saved[link]) + (terms is null ? 0 : terms[link]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplyToRun<TReal>(double[]? saved, int first, Span<TReal> run) where TReal : unmanaged
    {
        var x = 0;
        for (; typeof(TReal) == typeof(double) && x + Vector<double>.Count <= run.Length; x += Vector<double>.Count)
        {
            var reflection = saved is null ? Vector<double>.Zero : sign * new Vector<double>(saved, first + x);
            var term = terms is null ? Vector<double>.Zero : new Vector<double>(terms, first + x);
            Vector.As<double, TReal>(reflection + term).CopyTo(run[x..]);
        }

        for (; x < run.Length; x++)
            run[x] = form.Stored<TReal>(ValueOf(saved, first + x), Population);
    }
}
