using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static MrLbm.Mesh.Surroundings;

namespace MrLbm.Mesh;

/// <summary>
/// Four entries of a <see cref="Window"/> side by side, in lines that follow each other along y and come from the same
/// four tiles. A window is filled band by band, one vector of addresses at a time.
/// </summary>
/// <param name="Place">The first entry.</param>
/// <param name="Lines">The number of lines.</param>
/// <param name="Neighbours">The tile that each entry of a line lies in.</param>
/// <param name="Offsets">The bytes from these tiles to the strips of the first line.</param>
/// <param name="Step">The bytes from each line to the next.</param>
internal readonly unsafe record struct Band(
    int Place, int Lines, (int, int, int, int) Neighbours, Vector256<long> Offsets, long Step)
{
    private const int Width = 4;

    /// <summary>Bands that cover some routes. They may give other entries any value.</summary>
    public static Band[] Of(IEnumerable<Route> routes, int valueBytes)
    {
        var byPlace = routes.ToDictionary(route => route.Place);
        var (bands, open) = (new List<Band>(), new Dictionary<int, int>());
        var covered = int.MinValue;
        foreach (var place in byPlace.Keys.Order())
        {
            if (place < covered)
                continue;

            covered = place + Width;
            Route[] line =
                [.. Enumerable.Range(place, Width).Select(at => byPlace.GetValueOrDefault(at, byPlace[place]))];
            var band = new Band(
                place, 1, (line[0].Neighbour, line[1].Neighbour, line[2].Neighbour, line[3].Neighbour),
                Vector256.Create([.. line.Select(route => (long)route.Offset * valueBytes)]), 0);
            if (open.Remove(place, out var index) && bands[index].GoingOnWith(band) is { } longer)
            {
                bands[index] = longer;
            }
            else
            {
                index = bands.Count;
                bands.Add(band);
            }

            open[place + Window.StrideY] = index;
        }

        return [.. bands];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Fill(byte** places, byte** tiles)
    {
        var addresses = Offsets + Vector256.Create(
            (long)tiles[Neighbours.Item1], (long)tiles[Neighbours.Item2],
            (long)tiles[Neighbours.Item3], (long)tiles[Neighbours.Item4]);
        var step = Vector256.Create(Step);
        var entry = places + Place;
        for (var end = entry + Lines * Window.StrideY; entry < end; entry += Window.StrideY, addresses += step)
            addresses.Store((long*)entry);
    }

    /// <summary>This band with one more line, if that fits its pattern.</summary>
    private Band? GoingOnWith(Band line)
    {
        var step = Lines == 1 ? line.Offsets[0] - Offsets[0] : Step;
        return line.Neighbours == Neighbours && line.Offsets == Offsets + Vector256.Create(Lines * step)
            ? this with { Lines = Lines + 1, Step = step }
            : null;
    }
}
