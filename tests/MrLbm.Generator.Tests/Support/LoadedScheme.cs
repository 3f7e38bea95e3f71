using System.Numerics;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MrLbm.Kernels;

namespace MrLbm.Generator.Tests;

/// <summary>A scheme's kernels, one cell at a time. All other lanes hold NaN, which must do no harm.</summary>
internal abstract class LoadedScheme
{
    private const int LineLength = 16;

    public required Type Type { get; init; }

    public required SchemeInfo Info { get; init; }

    public required double[] Parameters { get; init; }

    public double Dx { get; set; } = 1.0 / 64;

    /// <summary>The numbers that the attributes give their blocks, rising.</summary>
    public List<int> DeclaredBlocks => field ??=
    [
        .. Type.GetCustomAttributes<ConservedAttribute>().Select(row => row.Block)
            .Concat(Type.GetCustomAttributes<RelaxedAttribute>().Select(row => row.Block)).Distinct().Order(),
    ];

    public double this[string parameter]
    {
        get => Parameters[IndexOf(parameter)];
        set => Parameters[IndexOf(parameter)] = value;
    }

    public static LoadedScheme Of(Type type)
    {
        var scheme = (IScheme)Activator.CreateInstance(type)!;
        return scheme.Describe().Code.Accept(new Factory(scheme));
    }

    public List<int> ColumnsOf(int declaredBlock) => [.. Enumerable.Range(0, Info.Populations.Count)
        .Where(h => Info.Populations[h].Block == DeclaredBlocks.IndexOf(declaredBlock))];

    public abstract double[] Collide(double[] populations, int bits = 256);

    /// <summary>Takes and gives the distances of the populations from those of a state of rest.</summary>
    public abstract double[] CollideFloats(double[] distances, double[] rest, int bits = 256);

    public abstract double[] Equilibrium(double[] conserved);

    public abstract double[] Initialize(double[] conserved);

    public abstract double[] Moments(double[] populations);

    public abstract double[] Definitions(double[] conserved);

    public abstract double?[] Rates();

    public abstract bool IsSingular();

    public abstract List<Population> Moves();

    /// <summary>The moments after some steps on a periodic line along x, on which y and z are one cell wide.</summary>
    public double[][] RunLine(IEnumerable<double[]> conserved, int steps)
    {
        var cells = conserved.Select(Initialize).ToArray();
        for (var step = 0; step < steps; step++)
        {
            var collided = Array.ConvertAll(cells, cell => Collide(cell));
            for (var i = 0; i < cells.Length; i++)
                cells[i] =
                    [.. Info.Populations.Select((w, h) => collided[(i - w.X + 8 * cells.Length) % cells.Length][h])];
        }

        return Array.ConvertAll(cells, Moments);
    }

    private int IndexOf(string parameter) => Info.Parameters.Select(each => each.Name).ToList().IndexOf(parameter);

    private sealed class Factory(IScheme scheme) : IKernelsVisitor<LoadedScheme>
    {
        public LoadedScheme Visit<TKernels>() where TKernels : struct, IKernels => new Typed<TKernels>
        {
            Type = scheme.GetType(),
            Info = scheme.Describe().WithGivensAsMoments(),
            Parameters = scheme.GetParameters(),
        };
    }

    private readonly struct Recorder(List<Population> moves) : IMover
    {
        public void Move(int population, int x, int y, int z) => moves.Add(new Population(population, x, y, z));
    }

    /// <summary>A line with each population in one piece. Each load must name its population's velocity.</summary>
    private struct WholeLine<TVector, TReal>(TReal[] values, SchemeInfo info) : ICells<TVector> where TVector : struct
    {
        private int cell = -Lanes;

        private static int Lanes => Unsafe.SizeOf<TVector>() / Unsafe.SizeOf<TReal>();

        public bool MoveNext()
        {
            cell += Lanes;
            return cell < LineLength;
        }

        public readonly TVector Load(int population, int x, int y, int z)
        {
            Assert.Equal(info.Populations[population], new(info.Populations[population].Block, x, y, z));
            return At(population);
        }

        public readonly void Store(int population, TVector value) => At(population) = value;

        private readonly ref TVector At(int population) =>
            ref Unsafe.As<TReal, TVector>(ref values[population * LineLength + cell]);
    }

    private sealed class Typed<TKernels> : LoadedScheme where TKernels : struct, IKernels
    {
        // The cell under test is in the second row, and in the upper half of it.
        private const int Cell = 13;

        private delegate void RowKernel(
            ReadOnlySpan<double> constants, ReadOnlySpan<double> input, Span<double> output);

        public override double[] Collide(double[] populations, int bits = 256) =>
            Collide<double>(populations, new(TKernels.Prepare(Parameters, Dx), isSingle: false, bits));

        public override double[] CollideFloats(double[] distances, double[] rest, int bits = 256)
        {
            var constants = TKernels.Prepare(Parameters, Dx);
            TKernels.SetOrigins(constants, rest);
            return Collide<float>(distances, new(constants, isSingle: true, bits));
        }

        public override double[] Equilibrium(double[] conserved) =>
            Apply(TKernels.Equilibrium, conserved, Info.Populations.Count);

        public override double[] Initialize(double[] conserved) =>
            Apply(TKernels.Initialize, conserved, Info.Populations.Count);

        public override double[] Moments(double[] populations) =>
            Apply(TKernels.Moments, populations, Info.Conserved.Count);

        public override double[] Definitions(double[] conserved) =>
            Apply(TKernels.Definitions, conserved, Info.Definitions.Count);

        public override double?[] Rates() => TKernels.Rates(Parameters, Dx);

        public override bool IsSingular() => TKernels.IsSingular(Parameters, Dx);

        public override List<Population> Moves()
        {
            var moves = new List<Population>();
            TKernels.Stream(new Recorder(moves));
            return moves;
        }

        private static double[] ToRows(double[] values)
        {
            var rows = Enumerable.Repeat(double.NaN, 2 * Row.Length * values.Length).ToArray();
            for (var i = 0; i < values.Length; i++)
                rows[Row.IndexOf(Cell, i, values.Length)] = values[i];
            return rows;
        }

        private static double[] FromRows(double[] rows, int count) =>
            [.. Enumerable.Range(0, count).Select(i => rows[Row.IndexOf(Cell, i, count)])];

        private double[] Collide<TReal>(double[] populations, KernelConstants constants)
            where TReal : unmanaged, IFloatingPointIeee754<TReal>
        {
            TReal[] line = [.. populations.SelectMany(value =>
                Enumerable.Range(0, LineLength).Select(cell => cell == Cell ? TReal.CreateChecked(value) : TReal.NaN))];
            if (constants.VectorBits == 512)
                TKernels.Collide512(Cells<Vector512<TReal>>(), ref constants.First<Vector512<TReal>>());
            else if (constants.VectorBits == 256)
                TKernels.Collide256(Cells<Vector256<TReal>>(), ref constants.First<Vector256<TReal>>());
            else
                TKernels.Collide128(Cells<Vector128<TReal>>(), ref constants.First<Vector128<TReal>>());
            return [.. line.Chunk(LineLength).Select(cells => double.CreateChecked(cells[Cell]))];

            WholeLine<TVector, TReal> Cells<TVector>() where TVector : struct => new(line, Info);
        }

        private double[] Apply(RowKernel kernel, double[] input, int count)
        {
            var output = new double[2 * Row.Length * count];
            kernel(TKernels.Prepare(Parameters, Dx), ToRows(input), output);
            return FromRows(output, count);
        }
    }
}
