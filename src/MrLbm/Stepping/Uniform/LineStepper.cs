using System.Runtime.CompilerServices;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Uniform;

/// <summary>Takes one line along x through one step.</summary>
internal sealed unsafe class LineStepper
{
    private readonly Model model;
    private readonly SlidingStorage storage;
    private readonly Index3 cells;
    private readonly (int Population, int To, int From)[] endsOfLine;
    private readonly Dictionary<(int Y, int Z), (int Population, int Y, int Z)[]> images = [];

    public LineStepper(Model model, SlidingStorage storage)
    {
        (this.model, this.storage, cells) = (model, storage, model.Grid.Finest);
        var populations = Enumerable.Range(0, model.PopulationCount).ToList();
        endsOfLine = [.. populations.SelectMany(h => Outside(h, 0).Select(x => (h, x, Fold(x, 0))))];

        var found = new List<((int, int) Line, (int, int, int) Image)>();
        foreach (var h in populations)
        {
            int[] outsideY = model.Grid.IsPeriodic(1) ? [] : [.. Outside(h, 1)];
            int[] outsideZ = model.Grid.IsPeriodic(2) ? [] : [.. Outside(h, 2)];
            found.AddRange(
                from z in Enumerable.Range(0, cells.Z).Concat(outsideZ)
                from y in (uint)z < cells.Z ? outsideY : Enumerable.Range(0, cells.Y).Concat(outsideY)
                select ((Fold(y, 1), Fold(z, 2)), (h, y, z)));
        }

        foreach (var group in found.GroupBy(pair => pair.Line, pair => pair.Image))
            images[group.Key] = [.. group];
    }

    /// <summary>Collides a line, and copies it to the places beyond the faces where the stream will read it.</summary>
    /// <returns>False if it was asked to check the line, and found a value that is not finite.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public bool Step(ReadOnlySpan<Placement> placements, int y, int z, bool check)
    {
        var offsets = stackalloc nint[placements.Length];
        for (var h = 0; h < placements.Length; h++)
            offsets[h] = storage.LineAt(placements[h], y, z);

        var origin = storage.Origin;
        model.Kernels.Collide(origin, offsets, Row.CountFor(cells.X));
        foreach (var (h, to, from) in endsOfLine)
            origin[offsets[h] + to] = origin[offsets[h] + from];

        var reach = model.Velocities.Reach;
        var isNearFace = y < reach || y >= cells.Y - reach || (cells.Z > 1 && (z < reach || z >= cells.Z - reach)) ||
            (cells.Z == 1 && model.Grid.Dimension == 3);
        if (isNearFace && images.TryGetValue((y, z), out var copies))
        {
            foreach (var (h, imageY, imageZ) in copies)
            {
                var first = -model.Velocities[h].X;
                var image = origin + storage.LineAt(placements[h], imageY, imageZ);
                new Span<double>(origin + offsets[h] + first, cells.X).CopyTo(new(image + first, cells.X));
            }
        }

        for (var h = 0; check && h < placements.Length; h++)
        {
            if (Finite.FirstFault(new(origin + offsets[h], cells.X)) >= 0)
                return false;
        }

        return true;
    }

    /// <summary>The indices beyond a face that a population streams in from.</summary>
    private IEnumerable<int> Outside(int population, int axis) =>
        Enumerable.Range(-model.Velocities[population][axis], cells[axis]).Where(index => (uint)index >= cells[axis]);

    private int Fold(int index, int axis) => Grid.Fold(index, cells[axis], model.Grid.IsPeriodic(axis));
}
