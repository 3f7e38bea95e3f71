namespace MrLbm.Stepping.Uniform;

/// <summary>A list of items for each line or block, all in one array.</summary>
internal sealed class KeyedLists<T>
{
    private readonly T[] items;
    private readonly int[] starts;

    /// <param name="keyCount">The keys run from 0 to one less than this.</param>
    /// <param name="entries">Is read twice. Items with the same key keep their order.</param>
    public KeyedLists(int keyCount, IEnumerable<(int Key, T Item)> entries)
    {
        starts = new int[keyCount + 1];
        foreach (var entry in entries)
            starts[entry.Key + 1]++;
        for (var key = 0; key < keyCount; key++)
            starts[key + 1] += starts[key];

        items = new T[starts[keyCount]];
        var next = starts[..keyCount];
        foreach (var (key, item) in entries)
            items[next[key]++] = item;
    }

    public ReadOnlySpan<T> this[int key] => new(items, starts[key], starts[key + 1] - starts[key]);
}
