using MrLbm.Geometry;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Boundaries;

/// <summary>
/// Cuts the obstacles' surfaces into patches: the pieces of one obstacle that the fluid next to them connects. Each
/// keeps its own balance, so nothing passes from one chamber to another.
/// </summary>
/// <remarks>Each rank finds the fragments that its own cuts form. Then all join those that meet at a border.</remarks>
internal static class Patches
{
    /// <summary>All ranks call it. Patches are numbered in the order of their first cuts.</summary>
    /// <returns>The patch of each of this rank's cuts, and the patches of all ranks.</returns>
    public static (int[] OfCuts, int Count) Of(Model model, Surface surface)
    {
        var places = new Dictionary<Place, int>();
        var ofCuts = Array.ConvertAll(surface.Cuts, cut => NumberOf(places, new(surface.ObstacleOf(cut), cut.Cell)));
        var sets = Connect(places, surface);

        var (fragments, firstCuts) = (new Dictionary<int, int>(), new List<(long Cell, int Cut)>());
        for (var cut = 0; cut < ofCuts.Length; cut++)
        {
            ofCuts[cut] = NumberOf(fragments, sets.SetOf(ofCuts[cut]));
            if (ofCuts[cut] == firstCuts.Count)
                firstCuts.Add((model.Grid.Finest.Flatten(surface.Cuts[cut].Cell), cut));
        }

        var first = (int)model.Ranks.Gather(fragments.Count).Take(model.Ranks.Rank).Sum();
        var all = model.Ranks.Join([.. firstCuts]);
        var joined = new DisjointSets(all.Length);
        foreach (var (one, other) in Meetings(model, places, place => first + fragments[sets.SetOf(place)]))
            joined.Join(one, other);

        var patches = new Dictionary<int, int>();
        foreach (var fragment in Enumerable.Range(0, all.Length).OrderBy(fragment => all[fragment]))
            NumberOf(patches, joined.SetOf(fragment));
        return (Array.ConvertAll(ofCuts, fragment => patches[joined.SetOf(first + fragment)]), patches.Count);
    }

    /// <summary>
    /// Two places are joined by a link, or by a cell that both have a link to. Such cells are added, each with the
    /// number of a place beside it.
    /// </summary>
    private static DisjointSets Connect(Dictionary<Place, int> places, Surface surface)
    {
        var sets = new DisjointSets(places.Count);
        foreach (var (place, number) in places.ToArray())
        {
            foreach (var velocity in surface.Velocities)
            {
                if (surface.NextTo(place.Cell, velocity) is { } next &&
                    !places.TryAdd(place with { Cell = next }, number))
                    sets.Join(number, places[place with { Cell = next }]);
            }
        }

        return sets;
    }

    /// <summary>The pairs of fragments of any ranks that have a place in common. Its cell's rank finds them.</summary>
    private static (int, int)[] Meetings(Model model, Dictionary<Place, int> places, Func<int, int> fragmentOf)
    {
        if (model.Ranks.IsAlone)
            return [];
        var mail = new Mail<(Place, int)>(model.Ranks);
        foreach (var (place, number) in places.Where(pair => !model.Subdomain.Own.Contains(pair.Key.Cell)))
            mail.Add(model.Boxes.OwnerOfCell(model.Grid.MaxLevel, place.Cell), (place, fragmentOf(number)));

        var (visitors, pairs) = (new Dictionary<Place, int>(), new HashSet<(int, int)>());
        foreach (var (place, fragment) in mail.Deliver().SelectMany(box => box.Items))
        {
            if (places.TryGetValue(place, out var number))
                pairs.Add((fragment, fragmentOf(number)));
            else if (!visitors.TryAdd(place, fragment))
                pairs.Add((fragment, visitors[place]));
        }

        return model.Ranks.Join([.. pairs]);
    }

    private static int NumberOf<T>(Dictionary<T, int> numbers, T key) where T : notnull =>
        numbers.TryGetValue(key, out var number) ? number : numbers[key] = numbers.Count;

    private readonly record struct Place(int Obstacle, Index3 Cell);
}
