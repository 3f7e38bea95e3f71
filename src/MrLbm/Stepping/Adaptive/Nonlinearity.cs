using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;

namespace MrLbm.Stepping.Adaptive;

/// <summary>
/// Finds the cells whose mean is a poor stand-in for their content in a collision. A straight ramp has no details, but
/// the equilibrium of its mean is not the mean of its equilibria. Each thread has its own.
/// </summary>
/// <remarks>The error within a cell is a third of that between it and its sibling, which can be measured.</remarks>
internal sealed unsafe class Nonlinearity(Workspace space)
{
    /// <summary>On leaves that are fewer levels above the finest, the details are the larger error.</summary>
    public const int LeastGap = 3;

    private readonly byte[] collided = new byte[space.TileBytes + NativeBlock.CacheLineBytes];
    private readonly byte[] means = new byte[space.TileBytes];
    private readonly double[] bounds = new double[space.Model.PopulationCount];
    private readonly ulong[] lowerCells =
        [.. Enumerable.Range(0, space.Shape.Dimension).Select(axis => space.Shape.Where(cell => cell[axis] % 2 == 0))];

    /// <summary>Those among some cells of a tile in which the error reaches its threshold.</summary>
    public ulong Find(Tile tile, byte* state, ulong cells, Lookahead ahead) => space.Model.Form.IsSingle
        ? Find(tile, (float*)state, cells, ahead)
        : Find(tile, (double*)state, cells, ahead);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ulong Find<TReal>(Tile tile, TReal* state, ulong cells, Lookahead ahead)
        where TReal : unmanaged, IFloatingPointIeee754<TReal>
    {
        var (found, isCollided) = (0UL, false);
        for (var population = 0; population < bounds.Length; population++)
            bounds[population] = space.Criterion.ForCollision(space.Model.Blocks.OfPopulation(population));

        for (var axis = 0; axis < space.Shape.Dimension; axis++)
        {
            // The lower cell of each pair stands for both.
            var (stride, fluid) = (space.Shape.Stride[axis], tile.Exists & ~tile.Demands.Solid);
            var wanted = cells & ~found;
            var pairs = lowerCells[axis] & fluid & fluid >> stride & (wanted | wanted >> stride);
            pairs = Average(state, pairs, stride);
            if (pairs == 0)
                continue;

            if (!isCollided)
            {
                new Span<byte>(state, space.TileBytes).CopyTo(collided);
                Collide(collided, fluid, ahead);
                isCollided = true;
            }

            Collide(means, pairs, ahead);
            var large = WithLargeErrors<TReal>(pairs, stride);
            found |= large | large << stride;
        }

        return found & cells;
    }

    /// <summary>Puts the means of some pairs into <see cref="means"/>.</summary>
    /// <returns>Those that differ by a threshold. The others' error, of second order, is smaller still.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ulong Average<TReal>(TReal* state, ulong pairs, int stride)
        where TReal : unmanaged, IFloatingPointIeee754<TReal>
    {
        var means = MemoryMarshal.Cast<byte, TReal>(this.means.AsSpan());
        var (differing, half) = (0UL, TReal.CreateTruncating(0.5));
        for (var rest = pairs; rest != 0;)
        {
            var (bit, first, second) = TakeVector<TReal>(ref rest, stride);
            var reaching = Vector256<TReal>.Zero;
            for (int population = 0, at = 0; population < bounds.Length; population++, at += Row.Length)
            {
                var (lower, upper) = (Vector256.Load(state + first + at), Vector256.Load(state + second + at));
                reaching |= Reaches(Vector256.Abs(lower - upper), population);
                ((lower + upper) * half).CopyTo(means[(first + at)..]);
            }

            differing |= (ulong)reaching.ExtractMostSignificantBits() << bit;
        }

        return differing & pairs;
    }

    /// <summary>Those of some pairs whose collided mean is far from the mean of their collided cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ulong WithLargeErrors<TReal>(ulong pairs, int stride) where TReal : unmanaged, IFloatingPointIeee754<TReal>
    {
        var collided = MemoryMarshal.Cast<byte, TReal>(this.collided.AsSpan());
        var means = MemoryMarshal.Cast<byte, TReal>(this.means.AsSpan());
        var (large, half, three) = (0UL, TReal.CreateTruncating(0.5), TReal.CreateTruncating(3));
        for (var rest = pairs; rest != 0;)
        {
            var (bit, first, second) = TakeVector<TReal>(ref rest, stride);
            var reaching = Vector256<TReal>.Zero;
            for (int population = 0, at = 0; population < bounds.Length; population++, at += Row.Length)
            {
                var sum = Vector256.Create<TReal>(collided[(first + at)..])
                    + Vector256.Create<TReal>(collided[(second + at)..]);
                var error = Vector256.Abs(sum * half - Vector256.Create<TReal>(means[(first + at)..])) / three;
                reaching |= Reaches(error, population);
            }

            large |= (ulong)reaching.ExtractMostSignificantBits() << bit;
        }

        return large & pairs;
    }

    /// <summary>Removes the first vector that holds any of some cells.</summary>
    /// <returns>Its first cell, where that lies in a tile, and where its sibling does.</returns>
    /// <remarks>Along x, the vector of siblings ends one value later, for which a tile's buffer has room.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Bit, int First, int Second) TakeVector<TReal>(ref ulong cells, int stride)
    {
        var lanes = Vector256<TReal>.Count;
        var bit = BitOperations.TrailingZeroCount(cells) / lanes * lanes;
        cells &= ~(((1UL << lanes) - 1) << bit);
        return (bit, Row.IndexOf(bit, 0, bounds.Length), Row.IndexOf(bit + stride, 0, bounds.Length));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<TReal> Reaches<TReal>(Vector256<TReal> sizes, int population) where TReal : INumberBase<TReal> =>
        Vector256.GreaterThanOrEqual(sizes, Vector256.Create(TReal.CreateTruncating(bounds[population])));

    private void Collide(byte[] tile, ulong cells, Lookahead ahead)
    {
        fixed (byte* first = tile)
            space.Kernels.Collide(first, cells, ahead);
    }
}
