using System.Runtime.CompilerServices;
using MrLbm.Boundaries;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Uniform;

/// <summary>
/// Measures what a step carries through the faces. What leaves is summed after the collision, since the stream loses
/// it. What entered is in the state.
/// </summary>
internal sealed unsafe class UniformFluxes
{
    private readonly Model model;
    private readonly FacePlans plans;
    private readonly KeyedLists<Run> leaving;

    /// <summary>The sum over each of the runs that leave.</summary>
    private readonly double[] left;

    public UniformFluxes(Model model, FacePlans plans)
    {
        (this.model, this.plans) = (model, plans);
        var runs = RunsOf(direction: -1).Select((pair, number) => (pair.Line, pair.Run with { Number = number }))
            .ToList();
        (leaving, left) = (new(LineCount, runs), new double[runs.Count]);
    }

    private int LineCount => checked(model.Subdomain.Size.Y * model.Subdomain.Size.Z);

    /// <summary>Sums what will leave a line that has just collided.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Save<TReal>(LatticeLine<TReal> line) where TReal : unmanaged
    {
        foreach (ref readonly var run in leaving[NumberOf(line.Y, line.Z)])
            left[run.Number] = run.SumIn(line, model.Form);
    }

    /// <inheritdoc cref="Lattice.AddFaceFluxes"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo<TReal>(ExactSums sums, SlidingStorage storage, ReadOnlySpan<Placement> placements)
        where TReal : unmanaged
    {
        var offsets = stackalloc nint[placements.Length];
        var entering = Entering;
        for (var number = 0; number < LineCount; number++)
        {
            var (z, y) = Math.DivRem(number, model.Subdomain.Size.Y);
            var line = storage.OpenLine<TReal>(placements, y, z, offsets);
            foreach (ref readonly var run in entering[number])
                sums.Add(run.Sum, run.SumIn(line, model.Form));
            foreach (ref readonly var run in leaving[number])
                sums.Add(run.Sum, -left[run.Number]);
        }
    }

    private KeyedLists<Run> Entering => field ??= new(LineCount, [.. RunsOf(direction: 1)]);

    private int NumberOf(int y, int z) => y + model.Subdomain.Size.Y * z;

    /// <summary>The fluid cells that populations enter through a face, or with the direction -1 leave.</summary>
    private IEnumerable<(int Line, Run Run)> RunsOf(int direction)
    {
        for (var population = 0; population < model.PopulationCount; population++)
        {
            var velocity = model.Velocities[population] * new Index3(direction, direction, direction);
            foreach (var (cells, sides) in FaceBoxes.Crossing(model, velocity))
            {
                if (cells.Intersect(model.Subdomain.Own) is not { IsEmpty: false } own)
                    continue;
                foreach (var box in FaceBoxes.Pieces(own, sides, plans, cell => plans.FluxSide(sides, cell)))
                {
                    var sum = Fluxes.IndexOf(model, plans.FluxSide(sides, box.First), population);
                    foreach (var (first, length) in model.Solids.FluidRuns(box).SelectMany(InPieces))
                        yield return (NumberOf(first.Y, first.Z), new(population, first.X, length, sum));
                }
            }
        }
    }

    /// <summary>Cuts consecutive cells wherever a box may end, and gives local indices.</summary>
    private IEnumerable<(Index3 First, int Length)> InPieces((Index3 First, int Length) run)
    {
        for (int done = 0, length; done < run.Length; done += length)
        {
            var room = BoxPartition.PieceLength - (run.First.X + done) % BoxPartition.PieceLength;
            length = Math.Min(run.Length - done, room);
            yield return (model.Subdomain.ToLocal(run.First.Lane(done)), length);
        }
    }

    /// <summary>One population of consecutive cells of a line, and its place among the <see cref="Fluxes"/>.</summary>
    private readonly record struct Run(int Population, int X, int Length, int Sum, int Number = 0)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double SumIn<TReal>(LatticeLine<TReal> line, StoredForm form) where TReal : unmanaged
        {
            var sum = 0.0;
            foreach (var value in line.Run(Population, X, Length))
                sum += form.Whole(value, Population);
            return sum;
        }
    }
}
