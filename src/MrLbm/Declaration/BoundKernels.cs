using System.Numerics;
using System.Runtime.Intrinsics;
using MrLbm.Kernels;

namespace MrLbm.Declaration;

/// <summary>
/// A scheme's generated kernels, bound to its parameters and a vector width. A call is virtual and does many
/// cells; all below it is specialised to the scheme.
/// </summary>
internal abstract unsafe class BoundKernels
{
    public static BoundKernels Create(IScheme scheme, double dx, int vectorBits) =>
        scheme.Describe().Code.Accept(new Binder(scheme, dx, vectorBits));

    /// <summary>What <see cref="IKernels.Prepare"/> returned.</summary>
    public abstract double[] Constants { get; }

    public abstract int PopulationCount { get; }

    public abstract int MomentCount { get; }

    private protected abstract KernelConstants OfDoubles { get; }

    public abstract double?[] Rates();

    /// <summary>By conserved moment and population, the entries of the moment matrix.</summary>
    public abstract double[][] ConservedRows();

    public abstract bool IsSingular();

    /// <summary>The <see cref="Constants"/> after <see cref="IKernels.SetOrigins"/>.</summary>
    public abstract double[] ConstantsFrom(double[] rest);

    /// <summary>Collides a line that has each population in one piece, at its offset.</summary>
    /// <param name="first">Holds numbers in the precision of the constants.</param>
    /// <param name="offsets">Count those numbers.</param>
    /// <param name="rows">The length of the line. The last vector may reach beyond it.</param>
    /// <param name="constants">Choose the kernel too.</param>
    public abstract void Collide(void* first, nint* offsets, int rows, KernelConstants constants);

    /// <summary>Likewise one row.</summary>
    public void Collide(void* row, KernelConstants constants)
    {
        var offsets = stackalloc nint[PopulationCount];
        for (var population = 0; population < PopulationCount; population++)
            offsets[population] = population * Row.Length;
        Collide(row, offsets, rows: 1, constants);
    }

    /// <summary>Collides rows of populations, one by one.</summary>
    public void Collide(Span<double> rows)
    {
        fixed (double* first = rows)
        {
            for (var start = 0; start < rows.Length; start += PopulationCount * Row.Length)
                Collide(first + start, OfDoubles);
        }
    }

    /// <summary>The equilibrium populations of one state of conserved moments.</summary>
    public double[] EquilibriumOf(double[] state)
    {
        var row = new double[PopulationCount * Row.Length];
        Equilibrium(Row.Of(state), row);
        return Row.FirstCell(row);
    }

    /// <summary>
    /// What the sources add to rows of conserved moments in half a step. The <see cref="Moments"/> of populations that
    /// have collided exceed those before the collision by twice that.
    /// </summary>
    public void HalfSources(ReadOnlySpan<double> conserved, Span<double> half)
    {
        var rowSize = MomentCount * Row.Length;
        Span<double> equilibrium = stackalloc double[PopulationCount * Row.Length];
        for (var start = 0; start < conserved.Length; start += rowSize)
        {
            Equilibrium(conserved.Slice(start, rowSize), equilibrium);
            Moments(equilibrium, half.Slice(start, rowSize));
        }

        for (var i = 0; i < conserved.Length; i++)
            half[i] -= conserved[i];
    }

    /// <summary>Whether a source acts on a state of conserved moments.</summary>
    public bool HasSourceAt(double[] state)
    {
        var with = new double[PopulationCount * Row.Length];
        Initialize(Row.Of(state), with);
        var (plain, forced) = (EquilibriumOf(state), Row.FirstCell(with));
        return plain.Zip(forced, (first, second) => Math.Abs(first - second)).Max() > 1e-15 * plain.Max(Math.Abs);
    }

    /// <inheritdoc cref="IKernels.Equilibrium"/>
    public abstract void Equilibrium(ReadOnlySpan<double> conserved, Span<double> populations);

    /// <inheritdoc cref="IKernels.Initialize"/>
    public abstract void Initialize(ReadOnlySpan<double> conserved, Span<double> populations);

    /// <inheritdoc cref="IKernels.Moments"/>
    public abstract void Moments(ReadOnlySpan<double> populations, Span<double> conserved);

    /// <inheritdoc cref="IKernels.Definitions"/>
    public abstract void Definitions(ReadOnlySpan<double> conserved, Span<double> fields);

    private sealed class Binder(IScheme scheme, double dx, int vectorBits) : IKernelsVisitor<BoundKernels>
    {
        public BoundKernels Visit<TKernels>() where TKernels : struct, IKernels =>
            new Bound<TKernels>(scheme, dx, vectorBits);
    }

    private sealed class Bound<TKernels>(IScheme scheme, double dx, int vectorBits) : BoundKernels
        where TKernels : struct, IKernels
    {
        public override double[] Constants { get; } = TKernels.Prepare(scheme.GetParameters(), dx);

        public override int PopulationCount { get; } = scheme.Describe().WithGivensAsMoments().Populations.Count;

        public override int MomentCount { get; } = scheme.Describe().WithGivensAsMoments().Conserved.Count;

        private protected override KernelConstants OfDoubles => field ??= new(Constants, isSingle: false, vectorBits);

        public override double?[] Rates() => TKernels.Rates(scheme.GetParameters(), dx);

        public override double[][] ConservedRows() =>
            [.. TKernels.ConservedRows(scheme.GetParameters(), dx).Chunk(PopulationCount)];

        public override bool IsSingular() => TKernels.IsSingular(scheme.GetParameters(), dx);

        public override double[] ConstantsFrom(double[] rest)
        {
            double[] constants = [.. Constants];
            TKernels.SetOrigins(constants, rest);
            return constants;
        }

        public override void Collide(void* first, nint* offsets, int rows, KernelConstants constants)
        {
            if (constants.IsSingle)
                CollideLine((float*)first, offsets, rows, constants);
            else
                CollideLine((double*)first, offsets, rows, constants);
        }

        public override void Equilibrium(ReadOnlySpan<double> conserved, Span<double> populations) =>
            TKernels.Equilibrium(Constants, conserved, populations);

        public override void Initialize(ReadOnlySpan<double> conserved, Span<double> populations) =>
            TKernels.Initialize(Constants, conserved, populations);

        public override void Moments(ReadOnlySpan<double> populations, Span<double> conserved) =>
            TKernels.Moments(Constants, populations, conserved);

        public override void Definitions(ReadOnlySpan<double> conserved, Span<double> fields) =>
            TKernels.Definitions(Constants, conserved, fields);

        private static void CollideLine<TReal>(TReal* first, nint* offsets, int rows, KernelConstants constants)
            where TReal : unmanaged, IFloatingPointIeee754<TReal>
        {
            if (constants.VectorBits == 512)
                TKernels.Collide512(Cells<Vector512<TReal>>(), ref constants.First<Vector512<TReal>>());
            else if (constants.VectorBits == 256)
                TKernels.Collide256(Cells<Vector256<TReal>>(), ref constants.First<Vector256<TReal>>());
            else
                TKernels.Collide128(Cells<Vector128<TReal>>(), ref constants.First<Vector128<TReal>>());

            LineCells<TVector, TReal> Cells<TVector>() where TVector : unmanaged => new(first, offsets, rows);
        }
    }
}
