using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MrLbm.Reading;

/// <summary>Numbers the patches of <see cref="CellNumbers"/> in the order in which they come.</summary>
/// <remarks>A snapshot asks several times for each leaf, so this is a bare hash table with linear probing.</remarks>
internal sealed class PatchNumbers
{
    private const int SlotsPerPatch = 4;

    // The three indices and the level.
    private Vector128<int>[] patches;

    // Each holds a number plus 1, or else 0.
    private int[] slots = [];

    /// <param name="capacity">The patches that fit before the table grows.</param>
    public PatchNumbers(int capacity)
    {
        patches = new Vector128<int>[capacity + 1];
        MakeSlots();
    }

    public int Count { get; private set; }

    /// <summary>A new patch gets the number that was <see cref="Count"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NumberOf(int level, int x, int y, int z)
    {
        var patch = Vector128.Create(x, y, z, level);
        var slot = FirstSlot(level, x, y, z);
        for (; slots[slot] != 0; slot = NextSlot(slot))
        {
            if (patches[slots[slot] - 1] == patch)
                return slots[slot] - 1;
        }

        patches[Count++] = patch;
        slots[slot] = Count;
        if (Count == patches.Length)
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
    private int FirstSlot(int level, int x, int y, int z)
    {
        var hash = (ulong)x * 0x9E3779B97F4A7C15 + (ulong)y * 0xC2B2AE3D27D4EB4F + (ulong)z * 0x165667B19E3779F9
            + (ulong)level * 0xD6E8FEB86659FD93;
        hash = (hash ^ hash >> 32) * 0x9E3779B97F4A7C15;
        return (int)((hash >> 32) * (ulong)slots.Length >> 32);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NextSlot(int slot) => slot + 1 == slots.Length ? 0 : slot + 1;

    private void Grow()
    {
        Array.Resize(ref patches, 2 * patches.Length);
        MakeSlots();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MakeSlots()
    {
        slots = new int[SlotsPerPatch * patches.Length];
        for (var number = 0; number < Count; number++)
        {
            var patch = patches[number];
            var slot = FirstSlot(patch[3], patch[0], patch[1], patch[2]);
            while (slots[slot] != 0)
                slot = NextSlot(slot);
            slots[slot] = number + 1;
        }
    }
}
