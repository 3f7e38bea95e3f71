using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using MrLbm.Kernels;
using MrLbm.Modelling;
using MrLbm.Multiresolution;
using MrLbm.Stepping;

namespace MrLbm.Reading;

/// <summary>
/// Reads the conserved moments and the definitions of any cell of any level: from the tree's own value, or else from
/// its prediction. It remembers what it has read, and so serves one state until it is told to forget.
/// </summary>
/// <remarks>
/// Siblings belong to the tree together or not at all, so they are read together, as the lanes of one row. The moments
/// are affine in the populations, so it is enough to predict those.
/// </remarks>
internal sealed class CellReader
{
    private const int FirstCapacity = 64;

    private readonly Lattice lattice;
    private readonly Model model;
    private readonly Index3[] cellsAt;
    private readonly int siblingCount;
    private readonly int momentCount;
    private readonly int fieldCount;

    // The cells around a parent that predict its children, and for each of them a row of weights.
    private readonly Index3[] offsets;
    private readonly double[] weights;

    private readonly double[] cellPopulations;
    private readonly double[] populations;
    private readonly double[] moments;
    private readonly double[] definitions;

    // The children of the parent with the number n have the places from n * siblingCount on.
    private readonly CellNumbers parents = new(FirstCapacity);
    private double[] fields;
    private bool[] isSolid;

    public CellReader(Lattice lattice)
    {
        (this.lattice, model) = (lattice, lattice.Model);
        var (grid, stencil) = (model.Grid, model.Setup.Mesh.Stencil);
        cellsAt = new Index3[grid.MaxLevel + 1];
        for (var level = grid.MinLevel; level <= grid.MaxLevel; level++)
            cellsAt[level] = grid.CellsAt(level);
        siblingCount = 1 << grid.Dimension;
        momentCount = model.MomentCount;
        fieldCount = momentCount + model.Info.Definitions.Count;

        offsets = [.. Index3.Range(-grid.OnAxes(stencil), grid.OnAxes(stencil))];
        weights = new double[offsets.Length * Row.Length];
        for (var at = 0; at < weights.Length; at++)
        {
            var (child, offset) = (Child(default, at % Row.Length), offsets[at / Row.Length]);
            weights[at] = Prediction.Weight(stencil, child.X, offset.X) * Prediction.Weight(stencil, child.Y, offset.Y)
                * Prediction.Weight(stencil, child.Z, offset.Z);
        }

        cellPopulations = new double[model.PopulationCount];
        populations = new double[model.RowSize];
        moments = new double[momentCount * Row.Length];
        definitions = new double[(fieldCount - momentCount) * Row.Length];
        isSolid = new bool[FirstCapacity * siblingCount];
        fields = new double[isSolid.Length * fieldCount];
    }

    /// <summary>The bytes that the remembered values take.</summary>
    public long Bytes => (long)parents.Count * siblingCount * fieldCount * sizeof(double);

    /// <summary>The place of a cell within the domain, which holds until <see cref="Forget"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(int level, Index3 cell)
    {
        var (parent, known) = (cell >> 1, parents.Count);
        var number = parents.NumberOf(level - 1, parent);
        if (number == known)
            ReadChildren(level, parent, number * siblingCount);
        return number * siblingCount + ((cell.X & 1) | (cell.Y & 1) << 1 | (cell.Z & 1) << 2);
    }

    /// <summary>The place of the next fluid cell along an axis, or -1 if a face or a solid is in the way.</summary>
    /// <param name="level">The level of both cells.</param>
    /// <param name="cell">Where to start.</param>
    /// <param name="place">Its place.</param>
    /// <param name="axis">The axis.</param>
    /// <param name="direction">-1 or 1.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FindNext(int level, Index3 cell, int place, int axis, int direction)
    {
        var (index, count) = (cell[axis] + direction, cellsAt[level][axis]);
        int next;
        if ((uint)index < count && index >> 1 == cell[axis] >> 1)
            next = place ^ (1 << axis);
        else if ((uint)index < count || model.Grid.IsPeriodic(axis))
            next = Find(level, cell.With(axis, index < 0 ? count - 1 : index < count ? index : 0));
        else
            return -1;
        return isSolid[next] ? -1 : next;
    }

    /// <summary>The conserved moments at a place, and then the definitions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> FieldsAt(int place) => fields.AsSpan(place * fieldCount, fieldCount);

    public void Forget() => parents.Clear();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Index3 Child(Index3 parent, int lane) =>
        new(2 * parent.X + (lane & 1), 2 * parent.Y + (lane >> 1 & 1), 2 * parent.Z + (lane >> 2));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadChildren(int level, Index3 parent, int firstPlace)
    {
        if (firstPlace == isSolid.Length)
        {
            Array.Resize(ref isSolid, 2 * isSolid.Length);
            Array.Resize(ref fields, 2 * fields.Length);
        }

        if (TryReadPopulations(level, parent))
            model.Kernels.Moments(populations, moments);
        else
            PredictMoments(level, parent);
        model.Kernels.Definitions(moments, definitions);

        var hasSolids = !model.Solids.IsEmpty;
        for (var lane = 0; lane < siblingCount; lane++)
        {
            var values = fields.AsSpan((firstPlace + lane) * fieldCount, fieldCount);
            Row.Read(moments, lane, values[..momentCount]);
            Row.Read(definitions, lane, values[momentCount..]);
            isSolid[firstPlace + lane] = hasSolids && model.Solids.Contains(level, Inside(level, Child(parent, lane)));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryReadPopulations(int level, Index3 parent)
    {
        for (var lane = 0; lane < siblingCount; lane++)
        {
            // The coarsest level may have an odd number of cells, and so siblings beyond a face.
            if (!lattice.TryRead(level, Inside(level, Child(parent, lane)), cellPopulations))
                return lane == 0 && level > model.Grid.MinLevel ? false : throw new UnreachableException();
            Row.Write(populations, lane, cellPopulations);
        }

        return true;
    }

    /// <summary>The weights add up to 1. Taken on differences from the parent, they keep a constant exactly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PredictMoments(int level, Index3 parent)
    {
        Span<int> places = stackalloc int[offsets.Length];
        for (var i = 0; i < places.Length; i++)
            places[i] = Find(level - 1, Inside(level - 1, parent + offsets[i]));

        for (var moment = 0; moment < momentCount; moment++)
        {
            var centre = FieldsAt(places[places.Length / 2])[moment];
            for (var lane = 0; lane < siblingCount; lane += Vector<double>.Count)
            {
                var sum = Vector<double>.Zero;
                for (var i = 0; i < places.Length; i++)
                {
                    var difference = fields[places[i] * fieldCount + moment] - centre;
                    sum += new Vector<double>(weights, i * Row.Length + lane) * difference;
                }

                (new Vector<double>(centre) + sum).CopyTo(moments, moment * Row.Length + lane);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Index3 Inside(int level, Index3 cell) =>
        cellsAt[level].Contains(cell) ? cell : model.Grid.Fold(level, cell);
}
