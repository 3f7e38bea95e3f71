using System.Numerics;
using System.Runtime.CompilerServices;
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

    private readonly double[] collided = new double[space.Tilings[0].TileSize];
    private readonly double[] means = new double[space.Tilings[0].TileSize];

    /// <summary>Those among some cells of a tile in which the error reaches its threshold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ulong Find(Tile tile, double* state, ulong cells, Lookahead ahead)
    {
        var (model, found) = (space.Model, 0UL);
        var count = model.PopulationCount;
        new Span<double>(state, collided.Length).CopyTo(collided);
        Collide(collided, tile.Exists, ahead);
        for (var axis = 0; axis < model.Grid.Dimension; axis++)
        {
            // The lower cell of each pair stands for both.
            var (stride, fluid) = (space.Shape.Stride[axis], tile.Exists & ~tile.Demands.Solid);
            var pairs = 0UL;
            for (var rest = cells & ~found; rest != 0; rest &= rest - 1)
            {
                var lower = BitOperations.TrailingZeroCount(rest) & ~stride;
                pairs |= (fluid >> lower & fluid >> (lower + stride) & 1) << lower;
            }

            for (var rest = pairs; rest != 0; rest &= rest - 1)
            {
                var (first, second) = Places(rest, stride);
                for (var at = 0; at < count * Row.Length; at += Row.Length)
                    means[first + at] = (state[first + at] + state[second + at]) / 2;
            }

            Collide(means, pairs, ahead);
            for (var rest = pairs; rest != 0; rest &= rest - 1)
            {
                if (IsLarge(Places(rest, stride)))
                    found |= (1UL | 1UL << stride) << BitOperations.TrailingZeroCount(rest);
            }
        }

        return found & cells;
    }

    /// <summary>Where the lowest of some cells lies in a tile, and where its sibling does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int First, int Second) Places(ulong cells, int stride)
    {
        var (bit, count) = (BitOperations.TrailingZeroCount(cells), space.Model.PopulationCount);
        return (Row.IndexOf(bit, 0, count), Row.IndexOf(bit + stride, 0, count));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsLarge((int First, int Second) pair)
    {
        for (var population = 0; population < space.Model.PopulationCount; population++)
        {
            var (first, second) = (pair.First + population * Row.Length, pair.Second + population * Row.Length);
            var error = Math.Abs((collided[first] + collided[second]) / 2 - means[first]) / 3;
            if (error >= space.Criterion.ForCollision(space.Model.Blocks.OfPopulation(population)))
                return true;
        }

        return false;
    }

    private void Collide(double[] tile, ulong cells, Lookahead ahead)
    {
        fixed (double* first = tile)
            space.Kernels.Collide(first, cells, ahead);
    }
}
