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

    private void Grow() => Items = [.. Items, .. new T[Items.Length]];
}
