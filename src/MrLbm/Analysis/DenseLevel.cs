using MrLbm.Kernels;

namespace MrLbm.Analysis;

/// <summary>The conserved moments on every cell of one level, with x running fastest.</summary>
internal sealed record DenseLevel(int Dimension, Index3 Cells, double[][] Moments)
{
    /// <summary>The reconstruction on the finest level.</summary>
    public static DenseLevel Of(Simulation simulation)
    {
        var (axes, dx) = (simulation.Setup.Axes, simulation.Setup.Mesh.Dx);
        var cells = Index3.Of(axis => axis < axes.Count ? (int)Math.Round((axes[axis].Max - axes[axis].Min) / dx) : 1);
        double[][] moments = [.. simulation.Scheme.Describe().Conserved.Select(_ => new double[cells.Volume])];
        var start = 0;
        foreach (var line in simulation.ReadFinest())
        {
            for (var moment = 0; moment < moments.Length; moment++)
                line.Moment(moment).CopyTo(moments[moment].AsSpan(start));
            start += line.Count;
        }

        return new(axes.Count, cells, moments);
    }

    public static Index3 ParentOf(Index3 cell) => new(cell.X / 2, cell.Y / 2, cell.Z / 2);

    public int IndexOf(Index3 cell) => cell.X + Cells.X * (cell.Y + Cells.Y * cell.Z);

    /// <summary>The level above: each cell is the average of its children.</summary>
    public DenseLevel Project()
    {
        var cells = Index3.Of(axis => axis < Dimension ? Cells[axis] / 2 : 1);
        var coarse = new DenseLevel(Dimension, cells, Array.ConvertAll(Moments, _ => new double[cells.Volume]));
        foreach (var cell in Cells.All())
        {
            var (child, parent) = (IndexOf(cell), coarse.IndexOf(ParentOf(cell)));
            for (var moment = 0; moment < Moments.Length; moment++)
                coarse.Moments[moment][parent] += Moments[moment][child] / (1 << Dimension);
        }

        return coarse;
    }
}
