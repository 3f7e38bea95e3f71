using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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

    private readonly byte[] collided = new byte[space.TileBytes];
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
                new Span<byte>(state, collided.Length).CopyTo(collided);
                Collide(collided, fluid, ahead);
                isCollided = true;
            }

            Collide(means, pairs, ahead);
            for (var rest = pairs; rest != 0; rest &= rest - 1)
            {
                if (IsLarge<TReal>(Places(rest, stride)))
                    found |= (1UL | 1UL << stride) << BitOperations.TrailingZeroCount(rest);
            }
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
        var differing = 0UL;
        for (var rest = pairs; rest != 0; rest &= rest - 1)
        {
            var (first, second) = Places(rest, stride);
            var differs = false;
            for (int population = 0, at = 0; population < bounds.Length && !differs; population++, at += Row.Length)
                differs = double.CreateTruncating(TReal.Abs(state[first + at] - state[second + at])) >= bounds[population];
            if (!differs)
                continue;

            differing |= 1UL << BitOperations.TrailingZeroCount(rest);
            for (var at = 0; at < bounds.Length * Row.Length; at += Row.Length)
                means[first + at] = (state[first + at] + state[second + at]) / (TReal.One + TReal.One);
        }

        return differing;
    }

    /// <summary>Where the lowest of some cells lies in a tile, and where its sibling does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int First, int Second) Places(ulong cells, int stride)
    {
        var (bit, count) = (BitOperations.TrailingZeroCount(cells), bounds.Length);
        return (Row.IndexOf(bit, 0, count), Row.IndexOf(bit + stride, 0, count));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsLarge<TReal>((int First, int Second) pair) where TReal : unmanaged, IFloatingPointIeee754<TReal>
    {
        var collided = MemoryMarshal.Cast<byte, TReal>(this.collided.AsSpan());
        var means = MemoryMarshal.Cast<byte, TReal>(this.means.AsSpan());
        for (var population = 0; population < bounds.Length; population++)
        {
            var (first, second) = (pair.First + population * Row.Length, pair.Second + population * Row.Length);
            var sum = double.CreateTruncating(collided[first]) + double.CreateTruncating(collided[second]);
            var error = Math.Abs(sum / 2 - double.CreateTruncating(means[first])) / 3;
            if (error >= bounds[population])
                return true;
        }

        return false;
    }

    private void Collide(byte[] tile, ulong cells, Lookahead ahead)
    {
        fixed (byte* first = tile)
            space.Kernels.Collide(first, cells, ahead);
    }
}
