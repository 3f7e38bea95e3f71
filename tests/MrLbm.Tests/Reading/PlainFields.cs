using MrLbm.Kernels;
using MrLbm.Modelling;
using MrLbm.Multiresolution;
using MrLbm.Reading;
using MrLbm.Stepping;

namespace MrLbm.Tests.Reading;

/// <summary>The output fields by their definition: one cell at a time, from predicted populations.</summary>
internal sealed class PlainFields(Lattice lattice)
{
    private readonly Model model = lattice.Model;
    private readonly FieldSet fields = new(lattice.Model);
    private readonly Dictionary<(int, Index3), double[]> known = [];

    public double[] Of(Leaf cell)
    {
        var local = Local(cell.Level, cell.Index);
        return fields.Velocity.Length switch
        {
            0 => local,
            2 => [.. local, Curl(2)],
            _ => [.. local, Curl(0), Curl(1), Curl(2)],
        };

        double Curl(int c) => Derivative(cell, (c + 2) % 3, (c + 1) % 3) - Derivative(cell, (c + 1) % 3, (c + 2) % 3);
    }

    private double Derivative(Leaf cell, int component, int axis)
    {
        int[] steps = [.. Enumerable.Range(-1, 3).Where(step => step == 0 || IsFluid(step))];
        if (cell.IsSolid || steps.Length == 1)
            return 0;
        var distance = Math.ScaleB((steps[^1] - steps[0]) * model.Setup.Mesh.Unit, -cell.Level);
        return (Speed(steps[^1]) - Speed(steps[0])) / distance;

        Index3 At(int step) => cell.Index.With(axis, cell.Index[axis] + step);

        bool IsFluid(int step) => !model.Grid.IsBeyond(cell.Level, At(step))
            && !model.Solids.Contains(cell.Level, model.Grid.Fold(cell.Level, At(step)));

        double Speed(int step)
        {
            var local = Local(cell.Level, model.Grid.Fold(cell.Level, At(step)));
            return local[fields.Velocity[component]] / (fields.Density < 0 ? 1 : local[fields.Density]);
        }
    }

    private double[] Local(int level, Index3 cell)
    {
        var row = new double[model.RowSize];
        var moments = new double[model.MomentCount * Row.Length];
        var definitions = new double[model.Info.Definitions.Count * Row.Length];
        Row.Write(row, 0, Populations(level, cell));
        model.Kernels.Moments(row, moments);
        model.Kernels.Definitions(moments, definitions);
        return [.. moments.Concat(definitions).Where((_, at) => at % Row.Length == 0)];
    }

    private double[] Populations(int level, Index3 cell)
    {
        if (known.TryGetValue((level, cell), out var populations))
            return populations;
        populations = known[(level, cell)] = new double[model.PopulationCount];
        if (lattice.TryRead(level, cell, populations))
            return populations;

        var (grid, stencil) = (model.Grid, model.Setup.Mesh.Stencil);
        foreach (var offset in Index3.Range(-grid.OnAxes(stencil), grid.OnAxes(stencil)))
        {
            var weight = 1.0;
            for (var axis = 0; axis < 3; axis++)
                weight *= Prediction.Weight(stencil, cell[axis], offset[axis]);
            var parent = Populations(level - 1, grid.Fold(level - 1, (cell >> 1) + offset));
            for (var h = 0; h < populations.Length; h++)
                populations[h] += weight * parent[h];
        }

        return populations;
    }
}
