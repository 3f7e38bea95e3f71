using System.Runtime.CompilerServices;
using MrLbm.Kernels;

namespace MrLbm.Reading;

/// <summary>Numbers cells in the order in which they are first asked for.</summary>
/// <remarks>
/// The numbers are kept in patches of 64 cells of one level, as a line, a square or a cube. So those of neighbours lie
/// together in memory, and the table that finds a patch stays in the processor's cache.
/// </remarks>
/// <param name="dimension">The axes in use.</param>
/// <param name="capacity">About how many cells it should have room for at first.</param>
internal sealed class CellNumbers(int dimension, int capacity)
{
    private const int BitsInPatch = 6;
    private const int UsualCellsInPatch = 32;

    private readonly int bitsOnAxis = BitsInPatch / dimension;
    private readonly PatchNumbers patches = new(capacity / UsualCellsInPatch);
    private (int Level, Index3 Cell)[] cells = GC.AllocateUninitializedArray<(int, Index3)>(capacity + 1);

    // For each cell of each patch, its number plus 1, or else 0.
    private int[] numbers = new int[(capacity / UsualCellsInPatch + 1) << BitsInPatch];

    public int Count { get; private set; }

    /// <summary>The cells, by their numbers.</summary>
    public ReadOnlySpan<(int Level, Index3 Cell)> Cells => cells.AsSpan(0, Count);

    /// <summary>A new cell gets the number that was <see cref="Count"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NumberOf(int level, int x, int y, int z)
    {
        var patch = patches.NumberOf(level, x >> bitsOnAxis, y >> bitsOnAxis, z >> bitsOnAxis);
        if (patch << BitsInPatch == numbers.Length)
            Array.Resize(ref numbers, 2 * numbers.Length);

        var mask = (1 << bitsOnAxis) - 1;
        var inPatch = (x & mask) | (y & mask) << bitsOnAxis | (z & mask) << (2 * bitsOnAxis);
        ref var number = ref numbers[patch << BitsInPatch | inPatch];
        if (number == 0)
        {
            if (Count == cells.Length)
                Array.Resize(ref cells, 2 * cells.Length);
            cells[Count].Level = level;
            cells[Count].Cell = new(x, y, z);
            number = ++Count;
        }

        return number - 1;
    }

    public void Clear()
    {
        Array.Clear(numbers, 0, patches.Count << BitsInPatch);
        patches.Clear();
        Count = 0;
    }
}
