using MrLbm.Hardware;
using MrLbm.Tests.Dense;

namespace MrLbm.Tests;

/// <summary>Reads and compares the results of simulations.</summary>
internal static class Outcome
{
    /// <summary>The vector widths that can run here. The widest has a portable form for this purpose.</summary>
    public static IEnumerable<int> VectorWidths => Processor.WidestVectorBits > 128 ? [128, 256, 512] : [128, 512];

    /// <summary>Each conserved moment on the finest level, x running fastest.</summary>
    public static double[][] Finest(this Simulation simulation)
    {
        List<double>[] moments = [.. simulation.Scheme.Describe().Conserved.Select(_ => new List<double>())];
        foreach (var line in simulation.ReadFinest())
        {
            for (var moment = 0; moment < moments.Length; moment++)
                moments[moment].AddRange(line.Moment(moment));
        }

        return [.. moments.Select(values => values.ToArray())];
    }

    /// <summary>
    /// The finest level that the leaves stand for. Before the first step, that is not the initial state.
    /// </summary>
    public static double[][] FinestOfLeaves(this Simulation simulation) => simulation.SaveAndRestore().FinestAfter(0);

    /// <summary>Takes steps, reads the finest level, and disposes the simulation.</summary>
    public static double[][] FinestAfter(this Simulation simulation, long steps)
    {
        using (simulation)
        {
            simulation.Step(steps);
            return simulation.Finest();
        }
    }

    /// <summary>Another simulation that goes on from this one's saved state.</summary>
    public static Simulation SaveAndRestore(this Simulation simulation, Setup? setup = null)
    {
        using var stream = new MemoryStream();
        simulation.WriteState(new BinaryWriter(stream));
        stream.Position = 0;
        return new Simulation(simulation.Scheme, setup ?? simulation.Setup, new BinaryReader(stream));
    }

    /// <summary>The same leaves, and the same finest level to round-off.</summary>
    public static void AssertEquals(this Simulation simulation, DenseMethod dense)
    {
        var leaves = simulation.ReadLeaves().Cells.ToArray().Select(leaf => (leaf.Level, leaf.X, leaf.Y, leaf.Z));
        Assert.True(
            dense.Leaves.Order().SequenceEqual(leaves.Order()), $"The meshes differ after step {simulation.Steps}.");
        AssertClose(dense.Populations.Select(f => f.Values), simulation.Finest(), 1e-13);
    }

    /// <summary>A tolerance of 0 asks for the same values. NaN never passes.</summary>
    public static void AssertClose(IEnumerable<double[]> expected, IEnumerable<double[]> actual, double tolerance)
    {
        Assert.Equal(expected.Select(values => values.Length), actual.Select(values => values.Length));
        Assert.InRange(Distance(expected, actual), 0, tolerance);
    }

    /// <summary>The mean difference, which is δ but for a factor.</summary>
    public static double MeanDistance(IEnumerable<double[]> first, IEnumerable<double[]> second) => first.Zip(second)
        .SelectMany(pair => pair.First.Zip(pair.Second, (a, b) => Math.Abs(a - b))).Average();

    /// <summary>The largest difference.</summary>
    public static double Distance(IEnumerable<double[]> first, IEnumerable<double[]> second) => first.Zip(second)
        .SelectMany(pair => pair.First.Zip(pair.Second, (a, b) => Math.Abs(a - b))).Aggregate(0.0, Math.Max);
}
