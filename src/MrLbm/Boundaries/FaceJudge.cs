using System.Runtime.CompilerServices;
using MrLbm.Modelling;
using MrLbm.Multiresolution;

namespace MrLbm.Boundaries;

/// <summary>
/// Where the faces of a tile act on the flow in some steps, and how strongly. Each is a set of cells.
/// </summary>
/// <param name="Holding">A defect is large enough for cells of this size to stay.</param>
/// <param name="Refining">It is large enough for them to be refined.</param>
/// <param name="Acting">It reaches the threshold of the finest level, or the face's values are changing.</param>
/// <param name="Steep">It is as large as a front.</param>
/// <param name="Jumping">The values change so abruptly that a front comes in.</param>
internal readonly record struct FaceAction(ulong Holding, ulong Refining, ulong Acting, ulong Steep, ulong Jumping);

/// <summary>Judges the faces by their defects: what a rule sends in, less what the cell has anyway.</summary>
/// <remarks>
/// The error from a defect that lasts grows with the depth of the leaf, so each coarser level has half the threshold.
/// Each thread has its own judge.
/// </remarks>
internal sealed class FaceJudge(Model model, FacePlans plans, Criterion criterion)
{
    /// <summary>
    /// The change in a step, in thresholds, that adds up to one while a population crosses a coarsest cell.
    /// </summary>
    private readonly double slowest = Math.ScaleB(1, model.Grid.MinLevel - model.Grid.MaxLevel);

    private double[] buffer = [];

    /// <summary>Holds the state still, and lets the faces' values go through some steps.</summary>
    /// <param name="faces">Those of a tile.</param>
    /// <param name="level">The tile's level.</param>
    /// <param name="collided">Its populations next to the faces, after a collision.</param>
    /// <param name="first">The first step.</param>
    /// <param name="end">The step after the last.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FaceAction Judge(TileFaces faces, int level, ReadOnlySpan<double> collided, long first, long end)
    {
        var count = faces.Count;
        if (buffer.Length < 5 * count)
            buffer = new double[5 * count];

        var largest = buffer.AsSpan(0, count);
        var (changing, jumping) = (0UL, 0UL);
        if (plans.IsSteady)
            faces.FindDefects(collided, plans.CrossingTime(first), largest);
        else
            (changing, jumping) = Follow(faces, collided, first, end, largest);

        var onLevel = Math.ScaleB(1, level - model.Grid.MaxLevel);
        return new(
            Holding: faces.CellsReaching(criterion, onLevel, largest),
            Refining: faces.CellsReaching(criterion, 2 * onLevel, largest),
            Acting: faces.CellsReaching(criterion, 1, largest) | changing,
            Steep: faces.CellsReaching(criterion, Thresholds.SteepFactor, largest),
            Jumping: jumping);
    }

    /// <summary>Finds the largest defects, and the cells with large first and second differences in time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (ulong Changing, ulong Jumping) Follow(
        TileFaces faces, ReadOnlySpan<double> collided, long first, long end, Span<double> largest)
    {
        var count = faces.Count;
        var now = buffer.AsSpan(count, count);
        var before = buffer.AsSpan(2 * count, count);
        var change = buffer.AsSpan(3 * count, count);
        var bend = buffer.AsSpan(4 * count, count);

        // Step 0 has no step before it, and so shows no change.
        faces.FindDefects(collided, plans.CrossingTime(Math.Max(first - 1, 0)), before);
        largest.Clear();
        var (changing, jumping) = (0UL, 0UL);
        for (var step = first; step < end; step++)
        {
            faces.FindDefects(collided, plans.CrossingTime(step), now);
            for (var i = 0; i < count; i++)
            {
                largest[i] = Math.Max(largest[i], Math.Abs(now[i]));
                bend[i] = now[i] - before[i] - change[i];
                change[i] = now[i] - before[i];
                before[i] = now[i];
            }

            changing |= faces.CellsReaching(criterion, slowest, change);
            jumping |= step > first ? faces.CellsReaching(criterion, Thresholds.SteepFactor, bend) : 0;
        }

        return (changing, jumping);
    }
}
