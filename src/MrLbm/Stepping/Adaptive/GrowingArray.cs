using System.Runtime.CompilerServices;

namespace MrLbm.Stepping.Adaptive;

/// <summary>A list that shows its array and hands out its items by reference. Clearing it keeps its room.</summary>
internal sealed class GrowingArray<T> where T : struct
{
    /// <summary>The items, and then unused room.</summary>
    public T[] Items { get; private set; } = new T[256];

    public int Count { get; private set; }

    public ref T this[int index] => ref Items[index];

    public void Clear() => Count = 0;

    /// <returns>The new item's index.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(in T item)
    {
        if (Count == Items.Length)
            Grow();
        Items[Count] = item;
        return Count++;
    }

    /// <summary>Adds items that the caller must set. They stay in place until the next are added.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Extend(int count)
    {
        while (Count + count > Items.Length)
            Grow();
        Count += count;
        return Items.AsSpan(Count - count, count);
    }

    private void Grow() => Items = [.. Items, .. new T[Items.Length]];
}
