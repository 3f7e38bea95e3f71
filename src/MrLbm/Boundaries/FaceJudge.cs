using System.Runtime.CompilerServices;
using MrLbm.Modelling;
using MrLbm.Multiresolution;

namespace MrLbm.Boundaries;

/// <summary>
/// Where the faces of a tile act on the flow in some steps, and how strongly. Each is a set of cells.
/// </summary>
/// <param name="Acting">A rule's defect reaches the threshold, or the face's values are changing.</param>
/// <param name="Steep">The defect is as large as a front.</param>
/// <param name="Jumping">The values change so abruptly that a front comes in.</param>
internal readonly record struct FaceAction(ulong Acting, ulong Steep, ulong Jumping);

/// <summary>Judges the faces by their defects: what a rule sends in, less what the cell has anyway.</summary>
/// <remarks>Each thread has its own.</remarks>
internal sealed class FaceJudge(Model model, FacePlans plans)
{
    private readonly double threshold = model.Setup.Mesh.Epsilon;
    private readonly double steep = Thresholds.SteepFactor * model.Setup.Mesh.Epsilon;

    /// <summary>
    /// The change in a step that adds up to the threshold while a population crosses a coarsest cell.
    /// </summary>
    private readonly double slowest = Math.ScaleB(model.Setup.Mesh.Epsilon, model.Grid.MinLevel - model.Grid.MaxLevel);

    private double[] buffer = [];

    /// <summary>Holds the state still, and lets the faces' values go through some steps.</summary>
    /// <param name="faces">Those of a tile.</param>
    /// <param name="collided">The tile's populations next to them, after a collision.</param>
    /// <param name="first">The first step.</param>
    /// <param name="end">The step after the last.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FaceAction Judge(TileFaces faces, ReadOnlySpan<double> collided, long first, long end)
    {
        var count = faces.Count;
        if (buffer.Length < 4 * count)
            buffer = new double[4 * count];

        // The defects at a step, those at the step before, and their first and second differences in time.
        var now = buffer.AsSpan(0, count);
        var before = buffer.AsSpan(count, count);
        var change = buffer.AsSpan(2 * count, count);
        var bend = buffer.AsSpan(3 * count, count);

        ulong acting = 0, strong = 0, jumping = 0;
        var start = plans.IsSteady ? first : Math.Max(first - 1, 0);
        for (var step = start; step < (plans.IsSteady ? first + 1 : end); step++)
        {
            now.CopyTo(before);
            faces.FindDefects(collided, plans.CrossingTime(step), now);
            if (step >= first)
            {
                acting |= faces.CellsReaching(threshold, now);
                strong |= faces.CellsReaching(steep, now);
            }

            if (step == start)
                continue;
            for (var i = 0; i < count; i++)
            {
                bend[i] = now[i] - before[i] - change[i];
                change[i] = now[i] - before[i];
            }

            acting |= faces.CellsReaching(slowest, change);
            jumping |= step > start + 1 ? faces.CellsReaching(steep, bend) : 0;
        }

        return new(acting, strong, jumping);
    }
}
