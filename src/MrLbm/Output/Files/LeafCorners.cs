using System.Numerics;
using System.Runtime.CompilerServices;
using MrLbm.Kernels;
using MrLbm.Reading;

namespace MrLbm.Output;

/// <summary>Numbers the corners of some leaves, so that leaves which meet at a corner share it.</summary>
internal sealed class LeafCorners(int dimension, int maxLevel, int mostLeaves)
{
    private readonly CellNumbers corners = new(dimension, 2 * mostLeaves);
    private readonly int[] connectivity = GC.AllocateUninitializedArray<int>(mostLeaves << dimension);

    public int Count => corners.Count;

    /// <summary>The numbers of the corners, leaf after leaf and in VTK's order.</summary>
    public ReadOnlySpan<int> Connectivity => connectivity;

    /// <summary>How many finest cells lie between a corner and the domain's lower end, along each axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Index3 PlaceOf(int number)
    {
        var (level, (x, y, z)) = corners.Cells[number];
        var gap = maxLevel - level;
        return new(x << gap, y << gap, z << gap);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Number(ReadOnlySpan<Leaf> leaves)
    {
        corners.Clear();
        var (count, before) = (1 << dimension, new Leaf(-1, 0, 0, 0, false));
        for (var i = 0; i < leaves.Length; before = leaves[i++])
        {
            var (level, x, y, z, _) = leaves[i];
            var continuesRow = level == before.Level && x == before.X + 1 && y == before.Y && z == before.Z;
            var gap = maxLevel - level;

            // Corners 2 k and 2 k + 1 are the ends of an edge along x. They go round each face of constant z, so the
            // edges at the upper y run backwards.
            for (var edge = 0; 2 * edge < count; edge++)
            {
                var (upperY, upperZ) = (edge & 1, edge >> 1);
                var (edgeY, edgeZ) = ((y + upperY) << gap, (z + upperZ) << gap);
                var left = i * count + 2 * edge + upperY;
                connectivity[left] = continuesRow
                    ? connectivity[(left ^ 1) - count]
                    : NumberOf(x << gap, edgeY, edgeZ);
                connectivity[left ^ 1] = NumberOf((x + 1) << gap, edgeY, edgeZ);
            }
        }
    }

    /// <summary>A corner goes by the coarsest cell whose lowest corner it is, even one beyond the domain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NumberOf(int x, int y, int z)
    {
        var gap = Math.Min(BitOperations.TrailingZeroCount(x | y | z), maxLevel);
        return corners.NumberOf(maxLevel - gap, x >> gap, y >> gap, z >> gap);
    }
}
