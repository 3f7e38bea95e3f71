using System.Runtime.CompilerServices;
using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Uniform;

/// <summary>The boxes of links that read and enter each line. Lines in the same zones share their lists.</summary>
internal sealed class UniformFaces
{
    /// <summary>What each index adds to the number of a line's lists.</summary>
    private readonly int[] ofY;

    private readonly int[] ofZ;
    private readonly LinkBox[][] reading;
    private readonly LinkBox[][] entering;

    public UniformFaces(Model model, List<LinkBox> boxes)
    {
        var cells = boxes.SelectMany(box => new[] { box.Target, box.Source }).ToList();
        AxisZones alongY = new(1, model.Subdomain.Size.Y, cells), alongZ = new(2, model.Subdomain.Size.Z, cells);
        (ofY, ofZ) = (alongY.OfIndices(), Array.ConvertAll(alongZ.OfIndices(), zone => alongY.Count * zone));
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
        var (grid, cells, links) = (model.Grid, model.Subdomain.Size, 0.0);
        for (var population = 0; population < model.PopulationCount; population++)
        {
            var fromInside = 1.0;
            for (var axis = 0; axis < 3; axis++)
            {
                var crossing = grid.IsPeriodic(axis) ? 0 : Math.Abs(model.Velocities[population][axis]);
                fromInside *= Math.Max(0, cells[axis] - crossing);
            }

            links += cells.Volume - fromInside;
        }

        return links * LinkBox.ValuesPerLink * sizeof(double);
    }

    /// <inheritdoc cref="LinkBox.Save"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Save<TReal>(LatticeLine<TReal> line, long step) where TReal : unmanaged
    {
        foreach (var box in reading[ListOf(line.Y, line.Z)])
            box.Save(line, step);
    }

    /// <inheritdoc cref="LinkBox.Apply"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply<TReal>(LatticeLine<TReal> line, long step) where TReal : unmanaged
    {
        foreach (var box in entering[ListOf(line.Y, line.Z)])
            box.Apply(line, step);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ListOf(int y, int z) => ofY[y] + ofZ[z];
}
