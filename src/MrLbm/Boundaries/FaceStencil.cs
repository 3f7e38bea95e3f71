using System.Numerics;
using System.Runtime.CompilerServices;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;

namespace MrLbm.Boundaries;

/// <summary>The links by which one population enters one cell of a tile through the same faces.</summary>
/// <param name="Bit">The cell.</param>
/// <param name="Links">The links, with their finest cells counted from the tile's first.</param>
internal readonly record struct TileBundle(int Bit, LinkBundle Links);

/// <summary>
/// The stream into a tile's cells at the faces, but for the <see cref="FaceTerms"/>. A reflection is linear, so
/// "predict to the finest level, stream and reflect, average back" is a short stencil on the tile's own level.
/// </summary>
internal sealed unsafe class FaceStencil
{
    private readonly Assignment[] assignments;
    private readonly Tap[] taps;

    /// <summary>The assignments of cell b are those from <c>starts[b]</c> up to <c>starts[b + 1]</c>.</summary>
    private readonly int[] starts = new int[TileShape.Cells + 1];

    /// <param name="model">The scheme and the grid.</param>
    /// <param name="plans">The rules.</param>
    /// <param name="tiling">The level.</param>
    /// <param name="axes">Its weights along x, y and z.</param>
    /// <param name="tile">The tile, or any other that lies alike to the faces.</param>
    public FaceStencil(Model model, FacePlans plans, Tiling tiling, AxisWeights[] axes, Index3 tile)
    {
        var (allAssignments, bundles) = (new List<Assignment>(), new List<TileBundle>());
        var writer = new TileTaps(tiling, axes, tile);
        var (corner, inside) = (tile * tiling.Shape.Extent, tiling.Inside(tile));
        var finestCorner = corner << (model.Grid.MaxLevel - tiling.Level);
        for (var bit = 0; bit < TileShape.Cells; bit++)
        {
            var cell = corner + tiling.Shape.CellAt(bit);
            for (var h = 0; (inside >> bit & 1) != 0 && h < model.PopulationCount; h++)
            {
                var parts = writer.PartsOf(cell, model.Velocities[h]);
                if (parts.TrueForAll(part => plans.For(h, part.First) is null))
                    continue;

                foreach (var part in parts)
                {
                    var plan = plans.For(h, part.First);
                    writer.AddEntering(cell, part, h, model.Velocities[h], plan);
                    if (plan is not null)
                        bundles.Add(new(bit, new(plan, part.First - finestCorner, part.Last - finestCorner)));
                }

                allAssignments.Add(new(tiling.OffsetOf(cell, h), writer.Taps.Count));
                Cells |= 1UL << bit;
            }

            starts[bit + 1] = allAssignments.Count;
        }

        (assignments, taps, Bundles) = ([.. allAssignments], [.. writer.Taps], [.. bundles]);
    }

    /// <summary>The cells that a rule sets a population of.</summary>
    public ulong Cells { get; }

    public TileBundle[] Bundles { get; }

    /// <summary>Replaces, in some cells, the populations that came through a face with a rule.</summary>
    /// <param name="window">Is open on the tile as for its stream.</param>
    /// <param name="streamed">The result of that stream.</param>
    /// <param name="cells">The cells.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply<TReal>(Window window, TReal* streamed, ulong cells) where TReal : unmanaged, INumberBase<TReal>
    {
        var places = (TReal**)window.Places;
        fixed (Tap* firstTap = taps)
        {
            for (cells &= Cells; cells != 0; cells &= cells - 1)
            {
                var bit = BitOperations.TrailingZeroCount(cells);
                var (first, end) = (starts[bit], starts[bit + 1]);
                var tap = firstTap + (first == 0 ? 0 : assignments[first - 1].EndTap);
                foreach (var assignment in assignments.AsSpan(first, end - first))
                {
                    var sum = 0.0;
                    for (var endTap = firstTap + assignment.EndTap; tap < endTap; tap++)
                        sum += tap->Weight * double.CreateTruncating(places[tap->Place][tap->Offset]);
                    streamed[assignment.Target] = TReal.CreateTruncating(sum);
                }
            }
        }
    }

    /// <summary>
    /// A population is the sum of the taps from the end of the last assignment's to the end of its own.
    /// </summary>
    private readonly record struct Assignment(int Target, int EndTap);
}
