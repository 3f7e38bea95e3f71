using System.Runtime.CompilerServices;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;

namespace MrLbm.Boundaries;

/// <summary>What a stream brings into a tile's cells through the faces, less what it takes out of them.</summary>
/// <remarks>
/// On the finest level, what entered is read from the stream's result, where an obstacle may have overruled the face.
/// On the others it is what the <see cref="FaceStencil"/> reflects, to which the terms must be added.
/// </remarks>
internal sealed unsafe class FluxStencil
{
    private readonly StoredForm form;
    private readonly Crossing[] crossings;
    private readonly Tap[] taps;

    /// <summary>Is made as a <see cref="FaceStencil"/> is, for the cells of the tile that lie at any face.</summary>
    public FluxStencil(Model model, FacePlans plans, Tiling tiling, AxisWeights[] axes, Index3 tile, ulong cells)
    {
        var (all, writer) = (new List<Crossing>(), new TileTaps(tiling, axes, tile));
        var isFinest = tiling.Level == model.Grid.MaxLevel;
        for (var bit = 0; bit < TileShape.Cells; bit++)
        {
            var cell = tile * tiling.Shape.Extent + tiling.Shape.CellAt(bit);
            for (var h = 0; (cells >> bit & 1) != 0 && h < model.PopulationCount; h++)
            {
                var velocity = model.Velocities[h];
                foreach (var part in writer.PartsOf(cell, velocity).Where(part => part.Sides != 0))
                {
                    var first = writer.Taps.Count;
                    if (!isFinest)
                        writer.AddEntering(cell, part, h, velocity, plans.For(h, part.First));
                    Add(part, first, isFinest ? tiling.OffsetOf(cell, h) : -1);
                }

                foreach (var part in writer.PartsOf(cell, -velocity).Where(part => part.Sides != 0))
                {
                    var first = writer.Taps.Count;
                    writer.SubtractOwn(cell, part, h, -velocity);
                    Add(part, first, -1);
                }

                void Add(LinkPart part, int first, int result) => all.Add(new(
                    bit, h, Fluxes.IndexOf(model, plans.FluxSide(part.Sides, part.First), h), result, first,
                    writer.Taps.Count));
            }
        }

        (form, crossings, taps) = (model.Form, [.. all], [.. writer.Taps]);
    }

    /// <param name="window">Is open on the tile as for its stream.</param>
    /// <param name="streamed">The result of that stream.</param>
    /// <param name="cells">For each population, the fluid cells that take it from this level's stream.</param>
    /// <param name="sums">Is added to, in cells of this level: see <see cref="Fluxes.IndexOf"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Measure(Window window, byte* streamed, ReadOnlySpan<ulong> cells, Span<double> sums)
    {
        var places = window.Places;
        foreach (ref readonly var crossing in crossings.AsSpan())
        {
            if ((cells[crossing.Population] >> crossing.Bit & 1) == 0)
                continue;

            var sum = crossing.Result < 0 ? 0 : form.Read(streamed, crossing.Result, crossing.Population);
            foreach (ref readonly var tap in taps.AsSpan(crossing.FirstTap..crossing.EndTap))
                sum += tap.Weight * form.Read(places[tap.Place], tap.Offset, tap.Offset / Row.Length);
            sums[crossing.Sum] += sum;
        }
    }

    /// <summary>One population that enters or leaves one cell through the same faces.</summary>
    private readonly record struct Crossing(int Bit, int Population, int Sum, int Result, int FirstTap, int EndTap);
}
