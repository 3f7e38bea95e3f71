using MrLbm.Analysis;
using MrLbm.Kernels;
using MrLbm.Multiresolution;

namespace MrLbm;

/// <summary>Tells how smooth a state is.</summary>
public static class Smoothness
{
    /// <summary>
    /// For each level but the coarsest, the largest detail of each conserved moment. With ν bounded derivatives, they
    /// fall by <c>2^min(ν, 2 stencil + 1)</c> from one level to the next: the paper's equation (3.3).
    /// </summary>
    /// <remarks>It holds the moments of all finest cells in memory.</remarks>
    public static IReadOnlyDictionary<int, double[]> LargestDetails(Simulation simulation)
    {
        ArgumentNullException.ThrowIfNull(simulation);
        var (largest, mesh) = (new SortedDictionary<int, double[]>(), simulation.Setup.Mesh);
        var fine = DenseLevel.Of(simulation);
        for (var level = mesh.MaxLevel; level > mesh.MinLevel; level--)
        {
            var coarse = fine.Project();
            (largest[level], fine) = (Largest(fine, coarse, simulation.Setup), coarse);
        }

        return largest;
    }

    private static double[] Largest(DenseLevel fine, DenseLevel coarse, Setup setup)
    {
        var (stencil, axes) = (setup.Mesh.Stencil, setup.Axes);
        var (largest, predicted) = (new double[fine.Moments.Length], new double[fine.Moments.Length]);
        Index3[] places = [.. Index3.Of(axis => axis < axes.Count ? 2 * stencil + 1 : 1).All()];
        foreach (var cell in fine.Cells.All())
        {
            Array.Clear(predicted);
            foreach (var place in places)
            {
                var (weight, index) = (1.0, 0);
                for (var axis = axes.Count - 1; axis >= 0; axis--)
                {
                    var (offset, count) = (place[axis] - stencil, coarse.Cells[axis]);
                    weight *= Prediction.Weight(stencil, cell[axis], offset);
                    index = index * count + Inside(cell[axis] / 2 + offset, count, axes[axis].MinFace == Face.Periodic);
                }

                for (var moment = 0; moment < predicted.Length; moment++)
                    predicted[moment] += weight * coarse.Moments[moment][index];
            }

            foreach (var (moment, values) in fine.Moments.Index())
                largest[moment] = Math.Max(largest[moment], Math.Abs(values[fine.IndexOf(cell)] - predicted[moment]));
        }

        return largest;
    }

    // Beyond a face, prediction sees the field repeated or mirrored.
    private static int Inside(int index, int count, bool isPeriodic)
    {
        var period = isPeriodic ? count : 2 * count;
        var wrapped = (index % period + period) % period;
        return wrapped < count ? wrapped : period - 1 - wrapped;
    }
}
