using MrLbm.Hardware;
using MrLbm.Modelling;

namespace MrLbm.Boundaries;

/// <summary>Tells the patches that blow or suck from those that only spin or slide.</summary>
/// <remarks>
/// The links sample a surface unevenly, so the given momentum along its normals never sums to exactly 0. On a faceted
/// or an oval body that spins, the sum is small beside the sum of the sizes. On one that blows, it is not.
/// </remarks>
internal sealed class Leakage
{
    /// <summary>The least share of the momentum along the normals that must have one sign.</summary>
    private const double OneSided = 0.1;

    /// <summary>A net flow of this share of the whole momentum is meant, unless the contacts are few.</summary>
    private const double Clear = 0.02;

    /// <summary>A smaller share of the whole momentum may be the error of the normals.</summary>
    private const double Noticeable = 1e-4;

    private readonly Model model;
    private readonly Contact[] contacts;

    /// <summary>The contacts of each patch, on all ranks.</summary>
    private readonly long[] counts;

    /// <summary>For each contact, its weighted momentum along the normal, and the size of the whole.</summary>
    private readonly double[] across;
    private readonly double[] whole;

    /// <summary>For each patch, the sum of the first, that of its sizes, and that of the second.</summary>
    private readonly FixedSums sums;
    private readonly Action addTerms;
    private readonly bool hasAny;

    /// <summary>All ranks make it together.</summary>
    public Leakage(Model model, SurfaceLinks links, Contact[] contacts)
    {
        (this.model, this.contacts, counts) = (model, contacts, new long[links.Surface.PatchCount]);
        foreach (var contact in contacts)
            counts[contact.Run.Patch]++;
        model.Ranks.Reduce(counts, Combining.Sum);
        hasAny = model.Blocks.Fluids.Length > 0 && counts.Sum() > 0;
        (across, whole) = (new double[contacts.Length], new double[contacts.Length]);
        (sums, addTerms) = (new(model.Ranks, 3 * counts.Length, counts.Sum()), AddTerms);
    }

    /// <summary>Whether the given momentum carries a block through a patch.</summary>
    public bool LetsThrough(int patch, int block)
    {
        var (net, gross, all) = (sums[3 * patch], sums[3 * patch + 1], sums[3 * patch + 2]);
        var least =
            Math.Min(Math.Max(OneSided * gross, Noticeable * all), Math.Max(Clear, 4.0 / (counts[patch] + 1)) * all);
        return Math.Abs(net) > least && model.Blocks.IsOfFluid(block);
    }

    /// <summary>All ranks call it.</summary>
    /// <param name="given">For each contact in turn, the value of each moment.</param>
    public void Judge(ReadOnlySpan<(double Profile, double Value)> given)
    {
        if (!hasAny)
            return;
        for (var i = 0; i < contacts.Length; i++)
        {
            var (contact, momentum) = (contacts[i], default(Point));
            foreach (var (moment, axis) in model.Blocks.Fluids[0])
                momentum = momentum.With(axis, given[i * model.MomentCount + moment].Value);

            // A surface has links of one direction in proportion to its area, times their part along the normal.
            var weight = Math.Abs(Point.Of(model.Velocities[contact.Run.Population]).Dot(contact.Normal));
            (across[i], whole[i]) = (weight * momentum.Dot(contact.Normal), weight * momentum.Length);
        }

        sums.Take(addTerms);
    }

    private void AddTerms()
    {
        for (int first = 0, end = 0; first < contacts.Length; first = end)
        {
            var patch = contacts[first].Run.Patch;
            while (end < contacts.Length && contacts[end].Run.Patch == patch)
                end++;
            sums.Add(3 * patch, across.AsSpan(first..end));
            sums.AddSizes(3 * patch + 1, across.AsSpan(first..end));
            sums.Add(3 * patch + 2, whole.AsSpan(first..end));
        }
    }
}
