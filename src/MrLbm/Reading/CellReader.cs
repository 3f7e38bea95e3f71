using MrLbm.Kernels;
using MrLbm.Modelling;
using MrLbm.Multiresolution;
using MrLbm.Stepping;

namespace MrLbm.Reading;

/// <summary>Reads any cell of any level: the tree's own value, or else its prediction. It serves one state.</summary>
internal sealed class CellReader(Lattice lattice)
{
    private const int MaxRemembered = 1 << 16;

    private readonly Model model = lattice.Model;
    private readonly Dictionary<(int Level, Index3 Cell), double[]> remembered = [];

    public void Read(int level, Index3 cell, Span<double> populations)
    {
        if (remembered.Count > MaxRemembered)
            remembered.Clear();
        if (!lattice.TryRead(level, cell, populations))
            Remembered(level, cell).CopyTo(populations);
    }

    private double[] Remembered(int level, Index3 cell)
    {
        if (remembered.TryGetValue((level, cell), out var populations))
            return populations;

        populations = new double[model.PopulationCount];
        if (!lattice.TryRead(level, cell, populations))
            Predict(level, cell, populations);
        return remembered[(level, cell)] = populations;
    }

    private void Predict(int level, Index3 cell, double[] populations)
    {
        var (grid, stencil) = (model.Grid, model.Setup.Mesh.Stencil);
        foreach (var offset in Index3.Range(-grid.OnAxes(stencil), grid.OnAxes(stencil)))
        {
            var weight = Prediction.Weight(stencil, cell.X, offset.X) * Prediction.Weight(stencil, cell.Y, offset.Y) *
                Prediction.Weight(stencil, cell.Z, offset.Z);
            var parent = Remembered(level - 1, grid.Fold(level - 1, (cell >> 1) + offset));
            for (var h = 0; h < populations.Length; h++)
                populations[h] += weight * parent[h];
        }
    }
}
