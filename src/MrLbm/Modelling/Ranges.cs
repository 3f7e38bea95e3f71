using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using MrLbm.Kernels;
using MrLbm.Mesh;

namespace MrLbm.Modelling;

/// <summary>
/// The range of each conserved moment over some cells, and the size of each population. Neither depends on the order
/// of the cells. Each thread has its own.
/// </summary>
internal sealed class Ranges
{
    /// <summary>One for each bit of a mask.</summary>
    private const int MostCells = 64;

    /// <summary>For each set of a vector's lanes: 0 in these, and NaN in the others.</summary>
    private static readonly Vector<double>[] Blanks =
    [
        .. Enumerable.Range(0, 1 << Vector<double>.Count).Select(lanes => new Vector<double>(
            [.. Enumerable.Range(0, Vector<double>.Count).Select(lane => (lanes >> lane & 1) != 0 ? 0 : double.NaN)])),
    ];

    private readonly Model model;
    private readonly double[] moments;

    // Lane by lane.
    private readonly Vector<double>[] least;
    private readonly Vector<double>[] greatest;
    private readonly Vector<double>[] sizes;

    public Ranges(Model model)
    {
        this.model = model;
        moments = new double[model.MomentCount * MostCells];
        least = new Vector<double>[model.MomentCount];
        greatest = new Vector<double>[model.MomentCount];
        sizes = new Vector<double>[model.PopulationCount];
        Clear();
    }

    /// <summary>Puts the cells of all into the first, with those of the other ranks, and returns that.</summary>
    public static Ranges Join(params ReadOnlySpan<Ranges> parts)
    {
        var all = parts[0];
        foreach (var part in parts[1..])
        {
            for (var moment = 0; moment < all.least.Length; moment++)
            {
                all.least[moment] = Vector.Min(all.least[moment], part.least[moment]);
                all.greatest[moment] = Vector.Max(all.greatest[moment], part.greatest[moment]);
            }

            for (var population = 0; population < all.sizes.Length; population++)
                all.sizes[population] = Vector.Max(all.sizes[population], part.sizes[population]);
        }

        if (!all.model.Ranks.IsAlone)
            all.JoinRanks();
        return all;
    }

    /// <summary>A moment's greatest value less its least; 0 without cells.</summary>
    public double Of(int moment) => Math.Max(0, Greatest(greatest[moment]) + Greatest(-least[moment]));

    public double GreatestOf(int moment) => Greatest(greatest[moment]);

    /// <summary>The largest magnitude of a population, as it is stored.</summary>
    public double SizeOf(int population) => Greatest(sizes[population]);

    public void Clear()
    {
        least.AsSpan().Fill(new(double.PositiveInfinity));
        greatest.AsSpan().Fill(new(double.NegativeInfinity));
        sizes.AsSpan().Clear();
    }

    /// <summary>Takes in the cells whose bit is set, of up to eight rows of populations. NaN is passed over.</summary>
    /// <remarks>Meanwhile it lets a lookahead fetch as many.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void Add(ReadOnlySpan<double> rows, ulong cells, Lookahead? ahead = null)
    {
        var (lanes, parts) = (Vector<double>.Count, Row.Length / Vector<double>.Count);
        Span<Chosen> room = stackalloc Chosen[MostCells / lanes];
        var count = 0;
        for (var vector = 0; cells != 0; vector++, cells >>= lanes)
        {
            if (((int)cells & ((1 << lanes) - 1)) is not 0 and var wanted)
            {
                var (row, part) = (vector / parts * parts, vector % parts);
                room[count++] = new(Blanks[wanted], row * sizes.Length + part, row * least.Length + part);
            }
        }

        var chosen = room[..count];
        var populations = MemoryMarshal.Cast<double, Vector<double>>(rows);
        for (var population = 0; population < sizes.Length; population++)
        {
            ahead?.Fetch(count);
            var (size, origin) = (sizes[population], new Vector<double>(model.Form.Origins[population]));
            var own = populations[(population * parts)..];
            foreach (ref var vector in chosen)
                size = Larger(size, Vector.Abs(own[vector.OfPopulations] + (vector.Blank - origin)));
            sizes[population] = size;
        }

        model.Kernels.Moments(rows, moments.AsSpan(0, rows.Length / sizes.Length * least.Length));
        var values = MemoryMarshal.Cast<double, Vector<double>>(moments.AsSpan());
        for (var moment = 0; moment < least.Length; moment++)
        {
            var (low, high) = (-least[moment], greatest[moment]);
            foreach (ref var vector in chosen)
            {
                var value = values[vector.OfMoments + moment * parts] + vector.Blank;
                (low, high) = (Larger(low, -value), Larger(high, value));
            }

            (least[moment], greatest[moment]) = (-low, high);
        }
    }

    /// <summary>Takes in some lanes of one row of a level, but for its solid cells.</summary>
    public void AddFluid(int level, Index3 first, int lanes, ReadOnlySpan<double> row) =>
        Add(row, (ulong)(lanes & ~model.Solids.LanesOf(level, first)));

    /// <summary>Widens the ranges of the momentum to 0.</summary>
    public void AddRest()
    {
        for (var moment = 0; moment < least.Length; moment++)
        {
            if (model.Info.Conserved[moment].Axis is null)
                continue;
            least[moment] = Vector.Min(least[moment], Vector<double>.Zero);
            greatest[moment] = Vector.Max(greatest[moment], Vector<double>.Zero);
        }
    }

    private void JoinRanks()
    {
        double[] all = [.. least.Select(lanes => Greatest(-lanes)), .. greatest.Concat(sizes).Select(Greatest)];
        model.Ranks.Max(all);
        for (var moment = 0; moment < least.Length; moment++)
            (least[moment], greatest[moment]) = (new(-all[moment]), new(all[least.Length + moment]));
        for (var population = 0; population < sizes.Length; population++)
            sizes[population] = new(all[2 * least.Length + population]);
    }

    /// <summary>Keeps what is known where the value is NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Larger(Vector<double> known, Vector<double> value) =>
        Avx.IsSupported && Vector<double>.Count == Vector256<double>.Count
            ? Avx.Max(value.AsVector256(), known.AsVector256()).AsVector()
            : Vector.ConditionalSelect(Vector.GreaterThan(value, known), value, known);

    private static double Greatest(Vector<double> lanes)
    {
        var result = lanes[0];
        for (var lane = 1; lane < Vector<double>.Count; lane++)
            result = Math.Max(result, lanes[lane]);
        return result;
    }

    /// <summary>A vector of cells: NaN in the lanes to leave out, and where it has its first values.</summary>
    private readonly record struct Chosen(Vector<double> Blank, int OfPopulations, int OfMoments);
}
