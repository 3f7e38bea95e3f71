namespace MrLbm.Hardware;

/// <summary>Picks evenly spaced items from an ordered list that the ranks hold in parts.</summary>
internal static class EvenSample
{
    /// <summary>The same items on all ranks, in order, however the list is divided.</summary>
    /// <param name="ranks">All of them call this.</param>
    /// <param name="keys">Those of this rank's items. They rise, none is negative, and no two ranks share one.</param>
    /// <param name="most">The most items to pick.</param>
    /// <param name="itemAt">Gives one of this rank's items, by its place among the keys.</param>
    public static T[] Of<T>(Communicator ranks, long[] keys, int most, Func<int, T> itemAt) where T : unmanaged
    {
        var total = ranks.Sum(keys.Length);
        var stride = total / most + 1;
        var picked = new long[(total + stride - 1) / stride];
        var before = new long[picked.Length];

        // Each is the largest key that has few enough items before it, and is found bit by bit from the highest.
        for (var bit = (int)long.Log2(ranks.Max(keys.LastOrDefault())); bit >= 0; bit--)
        {
            for (var i = 0; i < picked.Length; i++)
                before[i] = Array.BinarySearch(keys, picked[i] | 1L << bit) is var at && at < 0 ? ~at : at;
            ranks.Reduce(before, Combining.Sum);
            for (var i = 0; i < picked.Length; i++)
                picked[i] |= before[i] <= i * stride ? 1L << bit : 0;
        }

        var own = picked.Select(key => Array.BinarySearch(keys, key)).Where(at => at >= 0);
        var all = ranks.Join([.. own.Select(at => (Key: keys[at], Item: itemAt(at)))]);
        return [.. all.OrderBy(pair => pair.Key).Select(pair => pair.Item)];
    }
}
