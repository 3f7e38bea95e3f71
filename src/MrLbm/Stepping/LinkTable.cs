using MrLbm.Boundaries;
using MrLbm.Kernels;

namespace MrLbm.Stepping;

/// <summary>
/// All that passes between a lattice and the rules of faces and obstacles. The lattice reads some sites after the
/// collision, and overwrites others after the stream; so the rules are the same on any mesh.
/// </summary>
internal sealed class LinkTable
{
    /// <summary>The links in one item of a parallel loop.</summary>
    public const int BatchSize = 256;

    private Dictionary<Site, int> known = [];
    private Dictionary<Index3, int> knownCells = [];

    public List<Site> Reads { get; } = [];

    public List<Site> Writes { get; } = [];

    /// <summary>The value of each of <see cref="Reads"/> before the stream.</summary>
    public double[] Before { get; private set; } = [];

    /// <summary>The value of each of <see cref="Writes"/> after it.</summary>
    public double[] After { get; private set; } = [];

    public static int BatchCount(int links) => (links + BatchSize - 1) / BatchSize;

    public static (int First, int End) Batch(int batch, int links) =>
        (batch * BatchSize, Math.Min(links, (batch + 1) * BatchSize));

    /// <returns>The site's place in <see cref="Before"/>.</returns>
    public int Read(Index3 cell, int population)
    {
        if (knownCells.TryGetValue(cell, out var first))
            return first + population;
        if (known.TryAdd(new(cell, population), Reads.Count))
            Reads.Add(new(cell, population));
        return known[new(cell, population)];
    }

    /// <returns>The place in <see cref="Before"/> from which all populations of the cell follow each other.</returns>
    public int ReadAll(Index3 cell, int populations)
    {
        if (knownCells.TryAdd(cell, Reads.Count))
            Reads.AddRange(Enumerable.Range(0, populations).Select(population => new Site(cell, population)));
        return knownCells[cell];
    }

    /// <returns>The site's place in <see cref="After"/>.</returns>
    public int Write(Index3 cell, int population)
    {
        Writes.Add(new(cell, population));
        return Writes.Count - 1;
    }

    /// <summary>Follows the last read and write.</summary>
    public void Seal() =>
        (Before, After, known, knownCells) = (new double[Reads.Count], new double[Writes.Count], [], []);
}
