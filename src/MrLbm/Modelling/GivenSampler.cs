using MrLbm.Geometry;
using MrLbm.Kernels;

namespace MrLbm.Modelling;

/// <summary>Evaluates the coefficients that vary in time on rows of cells. Each thread has its own.</summary>
internal sealed class GivenSampler(Model model) : IFinestSource
{
    private const int MaxCells = InitialState.MaxRows * Row.Length;

    private readonly RowPoints rowPoints = new(model.Grid, MaxCells);
    private readonly double[] values = new double[MaxCells];
    private readonly double[] means = new double[MaxCells];

    public double Time { get; set; }

    /// <summary>A state that is stored as 0 but for these coefficients, so that its details are theirs.</summary>
    public void Sample(ReadOnlySpan<Index3> rows, Span<double> populations)
    {
        for (var first = 0; first < rows.Length * model.RowSize; first += Row.Length)
            populations.Slice(first, Row.Length).Fill(model.Form.Origins[first / Row.Length % model.PopulationCount]);
        foreach (var given in model.Givens.Changing)
        {
            var found = MeansOf(given, model.Grid.MaxLevel, rows);
            for (var row = 0; row < rows.Length; row++)
            {
                var first = Row.IndexOf(row * Row.Length, model.PopulationOf(given), model.PopulationCount);
                found.Slice(row * Row.Length, Row.Length).CopyTo(populations[first..]);
            }
        }
    }

    public bool IsConstant(CellBox cells)
    {
        if (model.Solids.Contains(cells.First))
            return model.Solids.IsAllSolid(cells);
        foreach (var given in model.Givens.Changing)
        {
            if (!model.Givens.IsConstant(given, cells.Centres(model.Grid), Time))
                return false;
        }

        return model.Solids.IsAllFluid(cells);
    }

    /// <summary>The mean of a coefficient over each cell of some rows. It holds until the next call.</summary>
    /// <remarks>
    /// Two points along each axis stand for the centres of the finest cells in a cell. They have the same spread, so
    /// the mean of a cubic is exact.
    /// </remarks>
    public ReadOnlySpan<double> MeansOf(int given, int level, ReadOnlySpan<Index3> rows)
    {
        var (width, count) = (Math.ScaleB(1, model.Grid.MaxLevel - level), rows.Length * Row.Length);
        var spread = Math.Sqrt((width * width - 1) / 12);
        var corners = level == model.Grid.MaxLevel ? 1 : 1 << model.Grid.Dimension;
        var result = means.AsSpan(0, count);
        result.Clear();
        for (var corner = 0; corner < corners; corner++)
        {
            var points = rowPoints.Of(level, rows, new(Towards(corner, 0), Towards(corner, 1), Towards(corner, 2)));
            model.Givens.Evaluate(given, points, Time, values.AsSpan(0, count));
            if (Finite.FirstFault(values.AsSpan(0, count)) >= 0)
                ExcuseSolids(given, level, points);
            for (var i = 0; i < count; i++)
                result[i] += values[i] / corners;
        }

        for (var row = 0; row < rows.Length && !model.Solids.IsEmpty; row++)
        {
            var solid = model.Solids.LanesOf(level, rowPoints.Inside(level, rows[row]));
            for (var lane = 0; solid >> lane != 0; lane++)
            {
                if ((solid >> lane & 1) != 0)
                    result[row * Row.Length + lane] = model.Solids.RestPopulations[model.PopulationOf(given)];
            }
        }

        return result;

        double Towards(int corner, int axis) => (corner >> axis & 1) == 0 ? -spread : spread;
    }

    /// <summary>
    /// Refuses a value that is not finite, unless its cell holds a solid. That is all solid or else no leaf, since
    /// surfaces are on the finest level.
    /// </summary>
    private void ExcuseSolids(int given, int level, Points points)
    {
        var grid = model.Grid;
        for (var i = 0; i < points.Count; i++)
        {
            if (double.IsFinite(values[i]))
                continue;
            var cell = grid.FinestAt(points[i]) >> (grid.MaxLevel - level);
            if (model.Solids.IsAllFluid(new CellBox(cell, cell).OnFinest(grid, level)))
                throw model.Givens.NotFinite(given, values[i], points[i].Describe(grid.Dimension), Time);
            values[i] = 0;
        }
    }
}
