using System.Runtime.CompilerServices;
using MrLbm.Kernels;

namespace MrLbm.Reading;

/// <summary>Numbers cells in the order in which they are first asked for.</summary>
/// <remarks>A snapshot asks a dozen times for each leaf, so this is a bare hash table with linear probing.</remarks>
internal sealed class CellNumbers
{
    private const int SlotsPerCell = 2;

    private (int Level, Index3 Cell)[] cells;

    // Each holds a number plus 1, or else 0.
    private int[] slots;

    /// <param name="capacity">The cells that fit before the table grows.</param>
    public CellNumbers(int capacity)
    {
        cells = new (int, Index3)[System.Numerics.BitOperations.RoundUpToPowerOf2((uint)Math.Max(capacity, 1))];
        slots = new int[SlotsPerCell * cells.Length];
    }

    public int Count { get; private set; }

    public Index3 this[int number] => cells[number].Cell;

    /// <summary>A new cell gets the number that was <see cref="Count"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NumberOf(int level, Index3 cell)
    {
        var slot = FirstSlot(level, cell);
        for (; slots[slot] != 0; slot = NextSlot(slot))
        {
            ref readonly var known = ref cells[slots[slot] - 1];
            if (known.Cell.X == cell.X && known.Cell.Y == cell.Y && known.Cell.Z == cell.Z && known.Level == level)
                return slots[slot] - 1;
        }

        cells[Count] = (level, cell);
        slots[slot] = ++Count;
        if (Count == cells.Length)
            Grow();
        return Count - 1;
    }

    public void Clear()
    {
        Array.Clear(slots);
        Count = 0;
    }

    /// <summary>The high bits of a product depend on all bits of its factors, so they choose the slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FirstSlot(int level, Index3 cell)
    {
        var hash = (ulong)cell.X * 0x9E3779B97F4A7C15 + (ulong)cell.Y * 0xC2B2AE3D27D4EB4F
            + (ulong)cell.Z * 0x165667B19E3779F9 + (ulong)level * 0xD6E8FEB86659FD93;
        return (int)((hash >> 32) * (ulong)slots.Length >> 32);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NextSlot(int slot) => (slot + 1) & (slots.Length - 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Grow()
    {
        Array.Resize(ref cells, 2 * cells.Length);
        slots = new int[SlotsPerCell * cells.Length];
        for (var number = 0; number < Count; number++)
        {
            var slot = FirstSlot(cells[number].Level, cells[number].Cell);
            while (slots[slot] != 0)
                slot = NextSlot(slot);
            slots[slot] = number + 1;
        }
    }
}
