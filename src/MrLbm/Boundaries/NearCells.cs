using MrLbm.Geometry;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Boundaries;

/// <summary>The fluid cells within the scheme's reach of a solid cell or a surface, and the bodies near each.</summary>
/// <remarks>A rank finds those of its box and a margin, and may miss any beyond that.</remarks>
internal sealed class NearCells
{
    private readonly Model model;
    private readonly Index3[] offsets;
    private readonly int[] bodies;

    /// <summary>For each cell, and one more, the number of <see cref="bodies"/> before its own.</summary>
    private readonly int[] starts;

    public NearCells(Model model, int margin)
    {
        var (grid, reach) = (model.Grid, model.Grid.OnAxes(model.Velocities.Reach));
        (this.model, offsets) = (model, [.. Index3.Range(-reach, reach)]);
        var region = model.Subdomain.Around(margin + model.Velocities.Reach);
        var atSurfaces = SurfaceSearch.Run(grid, model.Solids, model.Velocities.Reach, region, model.Team);
        var cells = atSurfaces.Select(pair => pair.Cell).ToHashSet();
        cells.UnionWith([.. cells.SelectMany(AcrossPeriodicFaces)]);
        foreach (var box in region)
            AddCellsNearSolids(box, cells);

        Cells = [.. cells];
        Array.Sort(Array.ConvertAll(Cells, grid.Finest.Flatten), Cells);
        (bodies, starts) = (Array.ConvertAll(atSurfaces, pair => pair.Body), new int[Cells.Length + 1]);
        for (int i = 0, next = 0; i < Cells.Length; starts[++i] = next)
        {
            while (next < atSurfaces.Length && atSurfaces[next].Cell == Cells[i])
                next++;
        }
    }

    /// <summary>Ordered by z, then y, then x.</summary>
    public Index3[] Cells { get; }

    /// <summary>The centres of evenly spaced ones, from the boxes of all ranks, which call it together.</summary>
    public Point[] SomeCentres(int most)
    {
        var own = Array.FindAll(Cells, model.Subdomain.Own.Contains);
        var keys = Array.ConvertAll(own, model.Grid.Finest.Flatten);
        return EvenSample.Of(model.Ranks, keys, most, index => model.Grid.CentreOf(own[index]));
    }

    /// <summary>The bodies whose surface may pass near one of the <see cref="Cells"/>, inside the domain.</summary>
    public ReadOnlySpan<int> BodiesAt(int cell) => bodies.AsSpan(starts[cell]..starts[cell + 1]);

    private IEnumerable<Index3> AcrossPeriodicFaces(Index3 cell) =>
        model.Grid.Finest.Contains(cell + offsets[0]) && model.Grid.Finest.Contains(cell + offsets[^1])
            ? []
            : offsets.Where(offset => !model.Grid.Finest.Contains(cell + offset))
                .Select(offset => Fold(cell + offset)).Where(other => !model.Solids.Contains(other));

    /// <summary>Walks along each run at each offset within the scheme's reach, and leaps over solids.</summary>
    private void AddCellsNearSolids(CellBox box, HashSet<Index3> cells)
    {
        foreach (var run in model.Solids.Runs.Select(run => run.Cells.Intersect(box)).Where(run => !run.IsEmpty))
        {
            foreach (var offset in offsets)
            {
                for (var place = run.First + offset; place.X <= run.Last.X + offset.X;)
                {
                    var cell = Fold(place);
                    var solidCells = model.Solids.NextFluid(cell) - cell.X;
                    if (solidCells == 0)
                        cells.Add(cell);

                    // Beyond a face, x may run backwards.
                    place = place.Lane(cell.X == place.X ? Math.Max(1, solidCells) : 1);
                }
            }
        }
    }

    private Index3 Fold(Index3 cell) => model.Grid.Fold(model.Grid.MaxLevel, cell);
}
