using System.Runtime.CompilerServices;
using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Uniform;

/// <summary>The boxes of links that read and enter each line. Lines in the same zones share their lists.</summary>
internal sealed class UniformFaces
{
    private readonly AxisZones alongY;
    private readonly AxisZones alongZ;
    private readonly LinkBox[][] reading;
    private readonly LinkBox[][] entering;

    public UniformFaces(Model model, List<LinkBox> boxes)
    {
        alongY = new(model.Grid.Finest.Y, model.Velocities.Reach);
        alongZ = new(model.Grid.Finest.Z, model.Velocities.Reach);
        reading = new LinkBox[alongY.Count * alongZ.Count][];
        entering = new LinkBox[reading.Length][];
        foreach (var zone in new Index3(1, alongY.Count, alongZ.Count).All())
        {
            var (y, z) = (alongY.FirstOf(zone.Y), alongZ.FirstOf(zone.Z));
            reading[ListOf(y, z)] = [.. boxes.Where(box => box.ReadsLine(y, z))];
            entering[ListOf(y, z)] = [.. boxes.Where(box => box.EntersLine(y, z))];
        }
    }

    /// <summary>The most bytes that the boxes of a model take.</summary>
    public static double BytesFor(Model model)
    {
        var (grid, links) = (model.Grid, 0.0);
        for (var population = 0; population < model.PopulationCount; population++)
        {
            var fromInside = 1.0;
            for (var axis = 0; axis < 3; axis++)
            {
                var crossing = grid.IsPeriodic(axis) ? 0 : Math.Abs(model.Velocities[population][axis]);
                fromInside *= Math.Max(0, grid.Finest[axis] - crossing);
            }

            links += grid.FinestCellCount - fromInside;
        }

        return links * LinkBox.ValuesPerLink * sizeof(double);
    }

    /// <inheritdoc cref="LinkBox.Save"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Save(LatticeLine line, long step)
    {
        foreach (var box in reading[ListOf(line.Y, line.Z)])
            box.Save(line, step);
    }

    /// <inheritdoc cref="LinkBox.Apply"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(LatticeLine line, long step)
    {
        foreach (var box in entering[ListOf(line.Y, line.Z)])
            box.Apply(line, step);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ListOf(int y, int z) => alongY.ZoneOf(y) + alongY.Count * alongZ.ZoneOf(z);
}
