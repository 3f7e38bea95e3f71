using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MrLbm.Kernels;

namespace MrLbm.Tests.Dense;

/// <summary>
/// A scheme with any velocities, chosen at run time, and a non-linear collision that keeps the sum of the populations.
/// It shows each population as a conserved moment, so that tests can set and read them all.
/// </summary>
/// <typeparam name="TOwner">The test class. Kernels are static, and classes run side by side.</typeparam>
internal readonly struct FreeScheme<TOwner> : IKernels
{
    private static int[][] velocities = [];

    /// <summary>The scheme holds until this is called again.</summary>
    public static IScheme Create(int dimension, int[][] velocities)
    {
        FreeScheme<TOwner>.velocities = velocities;
        return new SchemeInfo
        {
            Name = "free",
            Dimension = dimension,
            Populations = [.. velocities.Select(w => new Population(0, w[0], w[1], w[2]))],
            Parameters = [new("lambda", 1)],
            Conserved = [.. velocities.Select((_, h) => new ConservedMoment($"f{h}", 0, null))],
            Relaxed = [],
            Definitions = [],
            Declaration = [],
            Code = SchemeCode.Of<FreeScheme<TOwner>>(),
        }.With(new Dictionary<string, double>());
    }

    public static void Collide(Span<double> f)
    {
        var sum = 0.0;
        foreach (var value in f)
            sum += value;
        for (var h = 0; h < f.Length; h++)
            f[h] += 0.9 * ((sum + 0.2 * (h - (f.Length - 1) / 2.0) * sum * sum / (1 + sum * sum)) / f.Length - f[h]);
    }

    /// <summary>The constants are the populations' origins.</summary>
    public static double[] Prepare(ReadOnlySpan<double> parameters, double dx) => new double[velocities.Length];

    public static void SetOrigins(Span<double> constants, ReadOnlySpan<double> rest) => rest.CopyTo(constants);

    public static void Collide512<TReal, TCells>(TCells cells, ref Vector512<TReal> constants)
        where TReal : unmanaged, IFloatingPointIeee754<TReal> where TCells : struct, ICells<Vector512<TReal>> =>
        Collide<TReal, TCells, Vector512<TReal>>(cells, ref constants);

    public static void Collide256<TReal, TCells>(TCells cells, ref Vector256<TReal> constants)
        where TReal : unmanaged, IFloatingPointIeee754<TReal> where TCells : struct, ICells<Vector256<TReal>> =>
        Collide<TReal, TCells, Vector256<TReal>>(cells, ref constants);

    public static void Collide128<TReal, TCells>(TCells cells, ref Vector128<TReal> constants)
        where TReal : unmanaged, IFloatingPointIeee754<TReal> where TCells : struct, ICells<Vector128<TReal>> =>
        Collide<TReal, TCells, Vector128<TReal>>(cells, ref constants);

    public static void Stream<TMover>(TMover mover) where TMover : struct, IMover
    {
        for (var h = 0; h < velocities.Length; h++)
            mover.Move(h, velocities[h][0], velocities[h][1], velocities[h][2]);
    }

    public static void Equilibrium(
        ReadOnlySpan<double> constants, ReadOnlySpan<double> conserved, Span<double> populations) =>
        conserved.CopyTo(populations);

    public static void Initialize(
        ReadOnlySpan<double> constants, ReadOnlySpan<double> conserved, Span<double> populations) =>
        conserved.CopyTo(populations);

    public static void Moments(
        ReadOnlySpan<double> constants, ReadOnlySpan<double> populations, Span<double> conserved) =>
        populations.CopyTo(conserved);

    public static void Definitions(ReadOnlySpan<double> constants, ReadOnlySpan<double> conserved, Span<double> fields)
    {
    }

    public static double?[] Rates(ReadOnlySpan<double> parameters, double dx) => [];

    public static double[] ConservedRows(ReadOnlySpan<double> parameters, double dx) =>
        [.. velocities.SelectMany((_, row) => velocities.Select((_, column) => row == column ? 1.0 : 0))];

    public static bool IsSingular(ReadOnlySpan<double> parameters, double dx) => false;

    private static void Collide<TReal, TCells, TVector>(TCells cells, ref TVector constants)
        where TReal : unmanaged, INumberBase<TReal> where TCells : struct, ICells<TVector> where TVector : unmanaged
    {
        Span<TVector> vectors = stackalloc TVector[velocities.Length];
        Span<double> f = stackalloc double[velocities.Length];
        var values = MemoryMarshal.Cast<TVector, TReal>(vectors);
        var origins = MemoryMarshal.Cast<TVector, TReal>(MemoryMarshal.CreateSpan(ref constants, f.Length));
        var lanes = values.Length / f.Length;
        while (cells.MoveNext())
        {
            for (var h = 0; h < f.Length; h++)
                vectors[h] = cells.Load(h, velocities[h][0], velocities[h][1], velocities[h][2]);
            for (var lane = 0; lane < lanes; lane++)
            {
                for (var h = 0; h < f.Length; h++)
                    f[h] = double.CreateChecked(origins[h * lanes]) + double.CreateChecked(values[h * lanes + lane]);
                Collide(f);
                for (var h = 0; h < f.Length; h++)
                    values[h * lanes + lane] = TReal.CreateChecked(f[h] - double.CreateChecked(origins[h * lanes]));
            }

            for (var h = 0; h < f.Length; h++)
                cells.Store(h, vectors[h]);
        }
    }
}
