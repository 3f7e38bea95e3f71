using System.Runtime.CompilerServices;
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

    public static double[] Prepare(ReadOnlySpan<double> parameters, double dx) => [];

    public static void Collide512(ref double cells, ref nint offsets, nint rows, nint stride, ref double constants)
    {
        Span<double> f = stackalloc double[velocities.Length];
        for (nint cell = 0; cell < rows * Row.Length; cell++)
        {
            ref var first = ref Unsafe.Add(ref cells, cell / Row.Length * stride + cell % Row.Length);
            for (var h = 0; h < f.Length; h++)
                f[h] = Unsafe.Add(ref first, Unsafe.Add(ref offsets, h));
            Collide(f);
            for (var h = 0; h < f.Length; h++)
                Unsafe.Add(ref first, Unsafe.Add(ref offsets, h)) = f[h];
        }
    }

    public static void Collide256(ref double cells, ref nint offsets, nint rows, nint stride, ref double constants) =>
        Collide512(ref cells, ref offsets, rows, stride, ref constants);

    public static void Collide128(ref double cells, ref nint offsets, nint rows, nint stride, ref double constants) =>
        Collide512(ref cells, ref offsets, rows, stride, ref constants);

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

    public static bool IsSingular(ReadOnlySpan<double> parameters, double dx) => false;
}
