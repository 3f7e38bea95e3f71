using MrLbm.Declaration;
using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Forecasting;

/// <summary>Slopes of a scheme's equilibrium and fluxes, by central differences of its compiled kernels.</summary>
internal sealed class Linearisation
{
    private const double Nudge = 1e-6;

    private readonly int count;
    private readonly int size;

    private Linearisation(IScheme scheme, Setup setup)
    {
        (Info, Lambda) = (scheme.Describe(), scheme.GetParameters()[0]);
        (count, size) = (Info.Conserved.Count, Info.Populations.Count);
        Kernels = BoundKernels.Create(scheme, setup.Mesh.Dx, setup.VectorBits);
        Velocities = new VelocitySet(Info);
        Rows = Table(count, size);
    }

    public SchemeInfo Info { get; }

    public double Lambda { get; }

    public BoundKernels Kernels { get; }

    public VelocitySet Velocities { get; }

    /// <summary>The conserved rows of M.</summary>
    public double[][] Rows { get; }

    /// <summary>Reads the rows of M at the first of the states where the kernels are finite.</summary>
    public static Linearisation Near(List<SampledState> states, IScheme scheme, Setup setup)
    {
        var linear = new Linearisation(scheme, setup);
        _ = states.Exists(state => linear.ReadRows(state.Moments));
        return linear;
    }

    public double[] Equilibrium(double[] state)
    {
        var populations = new double[size * Row.Length];
        Kernels.Equilibrium(Spread(state), populations);
        return FirstLane(populations);
    }

    /// <summary>By conserved moment, the slope of each population's equilibrium.</summary>
    public double[][] Slopes(double[] state)
    {
        var (populations, slopes) = (Equilibrium(state), new double[count][]);
        for (var k = 0; k < count; k++)
        {
            // A momentum may be zero, so the step follows the size of the terms that it is the sum of.
            var terms = 0.0;
            for (var h = 0; h < size; h++)
                terms += Math.Abs(Rows[k][h] * populations[h]);
            slopes[k] = Slope(Equilibrium, state, k, terms);
        }

        return slopes;
    }

    /// <summary>The Jacobian of the moments of (lambda w)^power f along an axis: the flux's for the power 1.</summary>
    public double[][] Jacobian(double[][] slopes, int axis, int power)
    {
        var jacobian = Table(count, count);
        for (var h = 0; h < size; h++)
        {
            var weight = Math.Pow(Lambda * Velocities[h][axis], power);
            for (var entry = 0; entry < count * count; entry++)
                jacobian[entry / count][entry % count] += Rows[entry / count][h] * weight * slopes[entry % count][h];
        }

        return jacobian;
    }

    /// <summary>The populations after a collision.</summary>
    public unsafe double[] Collide(double[] populations)
    {
        var (row, offsets) = (Spread(populations), new nint[size]);
        for (var h = 0; h < size; h++)
            offsets[h] = h * Row.Length;
        fixed (double* first = row)
        fixed (nint* places = offsets)
            Kernels.Collide(first, places, rows: 1);
        return FirstLane(row);
    }

    public static double[][] Table(int rows, int columns) =>
        [.. Enumerable.Range(0, rows).Select(_ => new double[columns])];

    // The kernel adds half a step of source to the moments, so its slope is B times the rows. The rows take the slopes
    // of the equilibrium to the identity, which gives B; it is the identity up to O(dt), and needs no pivoting.
    private bool ReadRows(double[] state)
    {
        var (populations, largest) = (Equilibrium(state), 0.0);
        foreach (var population in populations)
            largest = Math.Max(largest, Math.Abs(population));
        for (var h = 0; h < size; h++)
        {
            var column = Slope(Moments, populations, h, largest);
            for (var k = 0; k < count; k++)
                Rows[k][h] = column[k];
        }

        var b = Jacobian(Slopes(state), axis: 0, power: 0);
        for (var k = 0; k < count; k++)
        {
            for (var i = 0; i < count; i++)
            {
                var factor = (i == k ? b[k][k] - 1 : b[i][k]) / b[k][k];
                Subtract(Rows[i], factor, Rows[k]);
                Subtract(b[i], factor, b[k]);
            }
        }

        return Array.TrueForAll(Rows, row => Finite.FirstFault(Spread(row)) < 0);
    }

    private double[] Moments(double[] populations)
    {
        var moments = new double[count * Row.Length];
        Kernels.Moments(Spread(populations), moments);
        return FirstLane(moments);
    }

    private static double[] Slope(Func<double[], double[]> function, double[] point, int index, double scale)
    {
        var step = Nudge * (scale > 1e-100 ? scale : 1);
        double[] above = [.. point], below = [.. point];
        (above[index], below[index]) = (point[index] + step, point[index] - step);
        var (slope, lower) = (function(above), function(below));
        for (var i = 0; i < slope.Length; i++)
            slope[i] = (slope[i] - lower[i]) / (2 * step);
        return slope;
    }

    private static void Subtract(double[] row, double factor, double[] other)
    {
        for (var i = 0; i < row.Length; i++)
            row[i] -= factor * other[i];
    }

    private static double[] Spread(double[] components)
    {
        var row = new double[components.Length * Row.Length];
        Row.Write(row, 0, components);
        return row;
    }

    private static double[] FirstLane(double[] row)
    {
        var components = new double[row.Length / Row.Length];
        Row.Read(row, 0, components);
        return components;
    }
}
