using System.Buffers;
using System.Runtime.InteropServices;

namespace MrLbm.Hardware;

/// <summary>Small records for ranks that do not know that any are coming.</summary>
internal sealed unsafe class Mail<T>(Communicator ranks) where T : unmanaged
{
    private readonly Dictionary<int, ArrayBufferWriter<T>> outbox = [];

    public void Add(int rank, T item)
    {
        ref var items = ref CollectionsMarshal.GetValueRefOrAddDefault(outbox, rank, out _);
        (items ??= new(initialCapacity: 4)).Write([item]);
    }

    /// <summary>All ranks call it. It empties the outbox.</summary>
    /// <returns>What each rank has added for this one, in its order.</returns>
    public List<(int Rank, T[] Items)> Deliver()
    {
        var (sent, received) = (new long[ranks.Count], new long[ranks.Count]);
        foreach (var (rank, items) in outbox)
            sent[rank] = items.WrittenCount;
        ranks.Agree(sizeof(T));
        ranks.Messenger.Transpose(sent, received);

        List<(int Rank, T[] Items)> inbox =
            [.. received.Index().Where(count => count.Item > 0).Select(count => (count.Index, new T[count.Item]))];
        var pins = new List<MemoryHandle>();
        try
        {
            Parcel[] going =
                [.. outbox.Where(box => sent[box.Key] > 0).Select(box => Pinned(box.Key, box.Value.WrittenMemory))];
            Parcel[] coming = [.. inbox.Select(box => Pinned(box.Rank, box.Items))];
            ranks.Agree();
            ranks.Messenger.Exchange(going, coming);
        }
        finally
        {
            foreach (var pin in pins)
                pin.Dispose();
        }

        foreach (var items in outbox.Values)
            items.ResetWrittenCount();
        return inbox;

        Parcel Pinned(int rank, ReadOnlyMemory<T> items)
        {
            pins.Add(items.Pin());
            return new(rank, (nint)pins[^1].Pointer, checked(items.Length * sizeof(T)));
        }
    }
}
