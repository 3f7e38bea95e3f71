using System.Numerics;
using System.Runtime.CompilerServices;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;
using MrLbm.Multiresolution;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Boundaries;

/// <summary>The rules of the faces in one tile of any level. Several threads may use them together.</summary>
internal sealed unsafe class TileFaces
{
    /// <summary>The terms that are worth keeping on the stack.</summary>
    private const int FewTerms = 1024;

    private readonly FaceStencil stencil;
    private readonly FaceTerms? terms;
    private readonly Tiling tiling;
    private readonly StoredForm form;

    /// <summary>Those with a term come first, in the order of the terms.</summary>
    private readonly Entry[] entries;

    /// <summary>For each, what its reflection of the origins brings beyond the origin. Empty if all are 0.</summary>
    private readonly double[] shifts;

    /// <param name="model">The scheme and the grid.</param>
    /// <param name="tiling">The level.</param>
    /// <param name="stencil">The tile's stencil.</param>
    /// <param name="tile">The tile.</param>
    /// <param name="cells">The cells that the rules will be asked about.</param>
    public TileFaces(Model model, Tiling tiling, FaceStencil stencil, Index3 tile, ulong cells)
    {
        (this.stencil, this.tiling, form, Cells) = (stencil, tiling, model.Form, cells & stencil.Cells);
        var gap = model.Grid.MaxLevel - tiling.Level;
        var corner = tile * tiling.Shape.Extent << gap;
        var (withTerm, without) = (new List<(int Bit, LinkBundle Links)>(), new List<(int Bit, LinkBundle Links)>());
        foreach (var (bit, (plan, first, last)) in stencil.Bundles)
        {
            if ((Cells >> bit & 1) == 0)
                continue;

            // A program's rule is asked link by link, so each link's defect can be seen on its own.
            if (plan.Rule is not null)
                withTerm.AddRange(Index3.Range(corner + first, corner + last)
                    .Select(at => (bit, new LinkBundle(plan, at, at))));
            else
                (plan.Values is null ? without : withTerm).Add((bit, new(plan, corner + first, corner + last)));
        }

        terms = withTerm.Count > 0 ? new(model, withTerm) : null;
        entries = [.. withTerm.Concat(without).Select(bundle => new Entry(
            bundle.Bit,
            model.Blocks.OfPopulation(bundle.Links.Plan.Population),
            Row.IndexOf(bundle.Bit, bundle.Links.Plan.Population, model.PopulationCount),
            Row.IndexOf(bundle.Bit, bundle.Links.Plan.Reflected, model.PopulationCount),
            bundle.Links.Plan.Sign,
            Fluxes.IndexOf(model, bundle.Links.Plan.FluxSide, bundle.Links.Plan.Population),
            Math.ScaleB(bundle.Links.Size.Volume, -gap * model.Grid.Dimension)))];
        shifts = [.. withTerm.Concat(without).Select(bundle => bundle.Links.Plan)
            .Select(plan => plan.Sign * form.Origins[plan.Reflected] - form.Origins[plan.Population])];
        shifts = shifts.AsSpan().ContainsAnyExcept(0) ? shifts : [];
    }

    /// <summary>The cells that a rule sets a population of.</summary>
    public ulong Cells { get; }

    /// <summary>The number of bundles of links, each of which has a defect.</summary>
    public int Count => entries.Length;

    private int TermCount => terms?.Count ?? 0;

    /// <summary>Replaces, in some cells, the populations that came through a face with a rule.</summary>
    /// <param name="window">Is open on the tile as for its stream.</param>
    /// <param name="collided">The tile before that stream.</param>
    /// <param name="streamed">The result of the stream.</param>
    /// <param name="cells">The cells.</param>
    /// <param name="time">When the links cross the face.</param>
    /// <param name="fluxes">Unless it is empty, the terms are added to it, as by <see cref="FluxStencil"/>.</param>
    public void Impose(Window window, byte* collided, byte* streamed, ulong cells, double time, Span<double> fluxes)
    {
        if (form.IsSingle)
            Impose(window, collided, (float*)streamed, cells, time, fluxes);
        else
            Impose(window, collided, (double*)streamed, cells, time, fluxes);
    }

    /// <summary>How much the population that each bundle would send in differs from its cell's own.</summary>
    /// <param name="collided">The tile's populations next to the faces, after a collision.</param>
    /// <param name="time">When the links cross the face.</param>
    /// <param name="defects">Takes <see cref="Count"/> values.</param>
    [MethodImpl(AggressiveOptimization)]
    public void FindDefects(ReadOnlySpan<double> collided, double time, Span<double> defects)
    {
        terms?.Evaluate(collided, default(EvenCells), time, defects);
        defects[TermCount..].Clear();
        for (var i = 0; i < entries.Length; i++)
            defects[i] += entries[i].Sign * collided[entries[i].Reflected] - collided[entries[i].Target];
    }

    /// <summary>The cells of the bundles whose value reaches, in size, a multiple of the finest threshold.</summary>
    [MethodImpl(AggressiveOptimization)]
    public ulong CellsReaching(Criterion criterion, double factor, ReadOnlySpan<double> values)
    {
        var (cells, block, bound, number) = (0UL, -1, 0.0, 0);
        foreach (ref readonly var entry in entries.AsSpan())
        {
            if (entry.Block != block)
                (block, bound) = (entry.Block, criterion.AtFaces(entry.Block, factor));
            cells |= (Math.Abs(values[number++]) >= bound ? 1UL : 0) << entry.Bit;
        }

        return cells;
    }

    /// <summary>A term and its shift are large and nearly cancel, so they are added before they are stored.</summary>
    [MethodImpl(AggressiveOptimization)]
    [SkipLocalsInit]
    private void Impose<TReal>(
        Window window, byte* collided, TReal* streamed, ulong cells, double time, Span<double> fluxes)
        where TReal : unmanaged, INumberBase<TReal>
    {
        stencil.Apply(window, streamed, cells);
        var count = Math.Max(TermCount, shifts.Length);
        var values = count <= FewTerms ? stackalloc double[count] : new double[count];
        values[TermCount..].Clear();
        if (terms is not null)
        {
            var rows = form.Rows(collided, stackalloc double[tiling.TileSize]);
            terms.Evaluate(rows, new WindowCells(window, tiling, form), time, values);
        }

        for (var i = 0; i < values.Length; i++)
        {
            if ((cells >> entries[i].Bit & 1) == 0)
                continue;
            var added = shifts.Length > 0 ? values[i] + shifts[i] : values[i];
            streamed[entries[i].Target] += TReal.CreateTruncating(entries[i].Share * added);
            if (!fluxes.IsEmpty)
                fluxes[entries[i].Flux] += entries[i].Share * values[i];
        }
    }

    /// <summary>One bundle of links.</summary>
    /// <param name="Bit">The cell that they enter.</param>
    /// <param name="Block">The block of its population that enters.</param>
    /// <param name="Target">Where that population lies in the tile.</param>
    /// <param name="Reflected">Where the one that is reflected does.</param>
    /// <param name="Sign">The sign of the reflection.</param>
    /// <param name="Flux">Where it counts among the <see cref="Fluxes"/>.</param>
    /// <param name="Share">The part of the cell that the links enter.</param>
    private readonly record struct Entry(
        int Bit, int Block, int Target, int Reflected, int Sign, int Flux, double Share);

    /// <summary>
    /// A defect is what a rule does to a state that is even, so there each neighbour is the cell itself.
    /// </summary>
    private readonly struct EvenCells : IInnerCells
    {
        public void Read(int cell, Index3 inwards, int steps, Span<double> populations)
        {
        }
    }

    /// <summary>The finest neighbours of a coarse cell lie on the line to its own neighbour.</summary>
    private readonly struct WindowCells(Window window, Tiling tiling, StoredForm form) : IInnerCells
    {
        public void Read(int cell, Index3 inwards, int steps, Span<double> populations)
        {
            var gap = tiling.Grid.MaxLevel - tiling.Level;
            var (x, y, z) = tiling.Shape.CellAt(cell) + (gap == 0 && steps == 2 ? inwards + inwards : inwards);
            var lane = x & (tiling.Lanes - 1);
            var neighbour = window.Places[Window.PlaceOf((x - lane) / tiling.Lanes, y, z)];
            for (var h = 0; h < populations.Length; h++)
            {
                var value = form.Read(neighbour, h * Row.Length + lane, h);
                populations[h] =
                    gap == 0 ? value : populations[h] + Math.ScaleB(steps * (value - populations[h]), -gap);
            }
        }
    }
}
