using System.Collections;
using System.Runtime.InteropServices;

namespace MrLbm.Cli;

/// <summary>A list of numbers that grows at its end. Once it is whole, several threads may read it together.</summary>
/// <param name="spool">
/// Takes each full page out of memory, if there is one. A page then stays in memory only once it has been indexed.
/// </param>
internal sealed class PagedNumbers(Spool? spool) : IReadOnlyList<double>
{
    private const int PageLength = 512;

    private readonly List<Page> pages = [];

    public int Count { get; private set; }

    /// <summary>The numbers that are in memory, in whole pages.</summary>
    public int Resident => PageLength * pages.Count(page => page.Numbers is not null);

    public double this[int index]
    {
        get
        {
            ref var page = ref CollectionsMarshal.AsSpan(pages)[index / PageLength];
            return (page.Numbers ??= Load(page, new double[PageLength]))[index % PageLength];
        }
    }

    public void Add(double number)
    {
        if (Count % PageLength == 0)
            pages.Add(new() { Numbers = SpoolLastPage() ?? new double[PageLength] });
        pages[^1].Numbers![Count++ % PageLength] = number;
    }

    /// <summary>All numbers, some at a time. Each part is valid until the next is asked for.</summary>
    public IEnumerable<ReadOnlyMemory<double>> Parts()
    {
        var buffer = new double[PageLength];
        foreach (var (number, page) in pages.Index())
        {
            var length = Math.Min(PageLength, Count - number * PageLength);
            yield return (page.Numbers ?? Load(page, buffer)).AsMemory(0, length);
        }
    }

    public IEnumerator<double> GetEnumerator() => Parts().SelectMany(MemoryMarshal.ToEnumerable).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <returns>The page's room, if that is now free.</returns>
    private double[]? SpoolLastPage()
    {
        if (pages is not [.., { Numbers: { } numbers }] || spool?.TryAppend(numbers) is not { } place)
            return null;
        pages[^1] = new() { Place = place };
        return numbers;
    }

    private double[] Load(Page page, double[] room)
    {
        spool!.Read(page.Place, room);
        return room;
    }

    private struct Page
    {
        public double[]? Numbers;
        public long Place;
    }
}
