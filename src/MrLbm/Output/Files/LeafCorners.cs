using System.Runtime.CompilerServices;
using MrLbm.Kernels;
using MrLbm.Reading;

namespace MrLbm.Output;

/// <summary>Numbers the corners of some leaves, so that leaves which meet at a corner share it.</summary>
internal sealed class LeafCorners(int dimension, int maxLevel, int mostLeaves)
{
    // In VTK's order, which in fewer dimensions is the beginning of this list.
    private readonly Index3[] corners =
    [
        new(0, 0, 0), new(1, 0, 0), new(1, 1, 0), new(0, 1, 0),
        new(0, 0, 1), new(1, 0, 1), new(1, 1, 1), new(0, 1, 1),
    ];

    private readonly CellNumbers numbers = new(mostLeaves + mostLeaves / 2);
    private readonly int[] connectivity = GC.AllocateUninitializedArray<int>(mostLeaves << dimension);

    public int Count => numbers.Count;

    /// <summary>The numbers of the corners, leaf after leaf.</summary>
    public ReadOnlySpan<int> Connectivity => connectivity;

    /// <summary>The finest cell, which may lie beyond the domain, whose lowest corner has this number.</summary>
    public Index3 this[int number] => numbers[number];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Number(ReadOnlySpan<Leaf> leaves)
    {
        numbers.Clear();
        var count = 1 << dimension;
        for (var i = 0; i < leaves.Length; i++)
        {
            var (leaf, gap) = (leaves[i], maxLevel - leaves[i].Level);
            var continuesRow = i > 0 && leaves[i - 1].Level == leaf.Level && leaves[i - 1].X + 1 == leaf.X
                && leaves[i - 1].Y == leaf.Y && leaves[i - 1].Z == leaf.Z;
            for (var corner = 0; corner < count; corner++)
            {
                // Corners 2 k and 2 k + 1 are the ends of an edge along x.
                connectivity[i * count + corner] = continuesRow && corners[corner].X == 0
                    ? connectivity[(i - 1) * count + (corner ^ 1)]
                    : numbers.NumberOf(maxLevel, (leaf.Index + corners[corner]) << gap);
            }
        }
    }
}
