using System.Numerics;
using System.Runtime.CompilerServices;
using MrLbm.Boundaries;
using MrLbm.Geometry;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Uniform;

/// <summary>Takes one block through one step, line by line.</summary>
/// <remarks>
/// The stream knows no rules and no solids. What they let into a line is set when the line is next in cache: just
/// before its next collision, or by <see cref="Settle"/> if none follows.
/// </remarks>
internal sealed unsafe class BlockStepper
{
    private readonly Model model;
    private readonly Boundary boundary;
    private readonly SlidingStorage storage;
    private readonly Blocking blocking;
    private readonly int length;
    private readonly CellBox own;
    private readonly (int Population, int To, int From)[] endsOfLine;
    private readonly UniformFaces? faces;
    private readonly UniformTerms? terms;
    private readonly UniformObstacles? obstacles;

    public BlockStepper(Model model, Boundary boundary, SlidingStorage storage, Blocking blocking)
    {
        (this.model, this.storage, this.blocking, length) = (model, storage, blocking, model.Subdomain.Size.X);
        own = model.Subdomain.LocalOwn;
        (this.boundary, endsOfLine) = (boundary, [.. EndsOfLine()]);

        var boxes = FaceBoxes.Cover(model, boundary.Faces);
        var runs = TermRun.Cover(model, blocking, boxes);
        faces = boxes.Count > 0 ? new(model, boxes) : null;
        terms = runs.Count > 0 ? new(model, boundary.Faces, storage, blocking, runs) : null;
        obstacles = model.Setup.Obstacles.Count > 0 ? new(model, boundary.Obstacles) : null;
        Fluxes = boundary.Faces.Bounding != 0 ? new(model, boundary.Faces) : null;
    }

    public UniformFluxes? Fluxes { get; }

    /// <summary>The step whose fluxes are measured, counted as the steps taken before it.</summary>
    public long MeasuredStep { get; set; }

    /// <summary>
    /// The step after which the ghosts are refreshed. Those that cannot reach the box by then are left out.
    /// </summary>
    public long LastStep { get; set; }

    /// <summary>Whether a step leaves anything for <see cref="Settle"/>.</summary>
    public bool HasLinks => faces is not null || obstacles is not null;

    /// <param name="block">The block.</param>
    /// <param name="placements">Where the populations stand before the step.</param>
    /// <param name="step">The steps taken before this one.</param>
    /// <param name="isSettled">Whether the block already holds what entered it in the step before.</param>
    /// <param name="worker">The caller's place in the team.</param>
    /// <returns>False if the step is one that checks its values, and found one that is not finite.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public bool Step<TReal>(int block, ReadOnlySpan<Placement> placements, long step, bool isSettled, int worker)
        where TReal : unmanaged, INumberBase<TReal>
    {
        var offsets = stackalloc nint[placements.Length];
        var (firstY, endY, z) = blocking.LinesOf(block);
        var (checks, isFinite) = ((step + 1) % Divergence.StepsBetweenChecks == 0, true);
        var stepsLeft = (int)Math.Min(LastStep + 1 - step, Subdomain.MostSteps);
        (firstY, endY) = LinesWithin(model.Subdomain.GhostsFor(stepsLeft), firstY, endY, z);
        for (var y = firstY; y < endY; y++)
        {
            var line = storage.OpenLine<TReal>(placements, y, z, offsets);
            if (!isSettled)
                ApplyLinks(line, step - 1);

            model.Kernels.Collide(storage.Start, offsets, Row.CountFor(length), model.Form.OfLines);

            foreach (var (population, to, from) in endsOfLine)
                line[population, to] = line[population, from];
            faces?.Save(line, step);
            obstacles?.Save(line);
            if (step == MeasuredStep)
                Fluxes?.Save(line);
            if (checks && own.Contains(new(own.First.X, y, z)))
                isFinite &= IsFinite(line);
        }

        terms?.Update(block, placements, step, worker);
        return isFinite;
    }

    /// <summary>It needs all blocks to have collided, so with a program's rule a pass is one step.</summary>
    public void AskRules(long step) => terms?.UpdateRuled(step);

    /// <summary>Likewise with obstacles. All ranks call it.</summary>
    public void Bounce(long step) => obstacles?.Bounce(boundary.Faces.CrossingTime(step));

    /// <summary>Sets what entered a block in the last of some steps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void Settle<TReal>(int block, ReadOnlySpan<Placement> placements, long steps) where TReal : unmanaged
    {
        var offsets = stackalloc nint[placements.Length];
        var (firstY, endY, z) = blocking.LinesOf(block);
        (firstY, endY) = LinesWithin(0, firstY, endY, z);
        for (var y = firstY; y < endY; y++)
            ApplyLinks(storage.OpenLine<TReal>(placements, y, z, offsets), steps - 1);
    }

    /// <summary>Those of some lines that lie within a distance of the box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int FirstY, int EndY) LinesWithin(int distance, int firstY, int endY, int z) =>
        own.IsEmpty || z < own.First.Z - distance || z > own.Last.Z + distance
            ? (firstY, firstY)
            : (Math.Max(firstY, own.First.Y - distance), Math.Min(endY, own.Last.Y + 1 + distance));

    /// <summary>The obstacles come last, since they overrule the faces.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ApplyLinks<TReal>(LatticeLine<TReal> line, long step) where TReal : unmanaged
    {
        faces?.Apply(line, step);
        obstacles?.Apply(line);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsFinite<TReal>(LatticeLine<TReal> line) where TReal : unmanaged, INumberBase<TReal>
    {
        for (var population = 0; population < model.PopulationCount; population++)
        {
            if (Finite.FirstFault<TReal>(line.Run(population, own.First.X, own.Size.X)) >= 0)
                return false;
        }

        return true;
    }

    /// <summary>The places that slide into a line through a face with no rule, and the cells they stand for.</summary>
    private IEnumerable<(int Population, int To, int From)> EndsOfLine()
    {
        for (var population = 0; population < model.PopulationCount; population++)
        {
            var speed = model.Velocities[population].X;
            if (model.Setup.X.FaceAt(high: speed < 0).HasRule)
                continue;

            var count = Math.Min(Math.Abs(speed), length);
            var first = speed > 0 ? -speed : length - speed - count;
            for (var x = first; x < first + count; x++)
                yield return (population, x, Grid.Fold(x, length, model.Grid.IsPeriodic(0)));
        }
    }
}
