using System.Runtime.CompilerServices;
using MrLbm.Geometry;
using MrLbm.Kernels;
using MrLbm.Mesh;

namespace MrLbm.Modelling;

/// <summary>Cells that a rank holds, and what to add to their indices to get its own, local ones.</summary>
internal readonly record struct Segment(CellBox Cells, Index3 Shift);

/// <summary>
/// The finest cells that a rank holds of a uniform lattice: its box, and a margin of ghosts wherever it is cut.
/// </summary>
/// <remarks>
/// The rank steps its ghosts too. With each step those at the rim go wrong, so a wide margin lasts for several steps.
/// </remarks>
internal sealed class Subdomain
{
    /// <summary>The most steps that a lattice takes in one pass over its memory.</summary>
    public const int MostSteps = 7;

    /// <summary>What a derivative reads, and a program's rule.</summary>
    private const int Reading = 2;

    /// <summary>The ghosts that are worth their memory and work, as a share of the box.</summary>
    private const double MostGhosts = 0.08;

    private readonly Grid grid;
    private readonly Index3 parts;
    private readonly int reach;
    private readonly int ruleReach;

    /// <summary>The index of local 0, which may lie beyond a periodic face.</summary>
    private readonly Index3 origin;

    public Subdomain(Setup setup, Grid grid, BoxPartition boxes, int reach)
    {
        (this.grid, parts) = (grid, boxes.Parts);
        var (first, last) = boxes.CellsOf(boxes.Ranks.Rank);
        Own = new(first, last);

        // A surface is balanced as a whole, and a program's rule sees beyond its block.
        var hasRule = setup.PlacedFaces().Any(placed => placed.Face.Rule is not null);
        Steps = hasRule || setup.Obstacles.Count > 0 ? 1 : MostSteps;
        var least = GhostsIn(boxes.Largest, MarginFor(Reading));
        while (Steps > 1 && GhostsIn(boxes.Largest, MarginFor(Steps * reach)) > Math.Max(least, MostGhosts))
            Steps--;

        (this.reach, ruleReach) = (reach, hasRule ? Reading : 0);
        var held = Grown(MarginFor(Math.Max(GhostsFor(Steps), Reading)));
        (origin, Size) = Own.IsEmpty ? (default, new Index3(1, 1, 1)) : (held.First, held.Size);
        Segments = Own.IsEmpty ? [] : [.. SegmentsOf(held)];
    }

    /// <summary>The box. It is empty for a rank that has none.</summary>
    public CellBox Own { get; }

    /// <summary>The same in local indices.</summary>
    public CellBox LocalOwn => Own.Moved(-origin);

    /// <summary>The local cells along each axis. Along x, the box begins a row.</summary>
    public Index3 Size { get; }

    /// <summary>The steps that the ghosts last for. It is the same on all ranks.</summary>
    public int Steps { get; }

    /// <summary>All local cells. There are several where the ghosts wrap round a periodic axis.</summary>
    public Segment[] Segments { get; }

    /// <summary>
    /// The cells that a step computes, on average. It takes whole lines, but only those that still act.
    /// </summary>
    public double MeanSteppedCells => Own.IsEmpty ? 0 : Enumerable.Range(1, Steps).Average(steps =>
        LocalOwn.Grown(new(Size.X, GhostsFor(steps), GhostsFor(steps))).Intersect(CellBox.Of(Size)).Size.Volume);

    /// <summary>The layers of ghosts that act on the box within some steps.</summary>
    public int GhostsFor(int steps) => steps * reach + ruleReach;

    public bool IsCut(int axis) => parts[axis] > 1;

    /// <summary>The local index of a cell that is held. One of the box is never taken for a ghost of itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Index3 ToLocal(Index3 cell) => Own.Contains(cell) ? cell - origin : GhostOf(cell);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Holds(Index3 cell) => Own.Contains(cell) || (!Own.IsEmpty && Size.Contains(GhostOf(cell)));

    public Index3 ToGlobal(Index3 local) => grid.Fold(grid.MaxLevel, local + origin);

    /// <summary>Boxes of the domain that hold all cells within a distance of this rank's. They may overlap.</summary>
    public CellBox[] Around(int distance) =>
        Own.IsEmpty ? [] : [.. SegmentsOf(Grown(MarginFor(distance))).Select(segment => segment.Cells)];

    /// <summary>The box with a margin, which reaches beyond periodic faces alone.</summary>
    private CellBox Grown(Index3 margin)
    {
        var box = Own.Grown(margin);
        for (var axis = 0; axis < grid.Dimension; axis++)
        {
            if (!grid.IsPeriodic(axis))
                box = box.With(axis, Math.Max(box.First[axis], 0), Math.Min(box.Last[axis], grid.Finest[axis] - 1));
        }

        return box;
    }

    private Index3 GhostOf(Index3 cell)
    {
        return new(Along(0), Along(1), Along(2));

        int Along(int axis)
        {
            var (index, first, last) = (cell[axis], Own.First[axis], Own.Last[axis]);
            var period = grid.IsPeriodic(axis) ? grid.Finest[axis] : 0;
            var turn = index > last ? -period : index < first ? period : 0;
            var isNearer = Math.Abs(2L * (index + turn) - first - last) < Math.Abs(2L * index - first - last);
            return index + (isNearer ? turn : 0) - origin[axis];
        }
    }

    private static double GhostsIn(Index3 box, Index3 margin) =>
        (double)(box + margin + margin).Volume / box.Volume - 1;

    private Index3 MarginFor(int cells) =>
        new(IsCut(0) ? Row.CountFor(cells) * Row.Length : 0, IsCut(1) ? cells : 0, IsCut(2) ? cells : 0);

    private IEnumerable<Segment> SegmentsOf(CellBox held)
    {
        var domain = CellBox.Of(grid.Finest);
        foreach (var turns in Index3.Range(TurnOf(held.First), TurnOf(held.Last)))
        {
            var offset = turns * grid.Finest;
            yield return new(held.Moved(-offset).Intersect(domain), offset - origin);
        }

        Index3 TurnOf(Index3 cell) => Index3.Of(axis => (int)Math.Floor((double)cell[axis] / grid.Finest[axis]));
    }
}
