using MrLbm.Mesh;
using MrLbm.Multiresolution;

namespace MrLbm.Boundaries;

/// <summary>Where, along one axis, the links into some finest cells start.</summary>
internal enum LinkStart
{
    Inside,
    BeyondLow,
    BeyondHigh,
}

/// <summary>
/// "Predict to the finest level, move, average back" along one axis of one level, split by where the links start. Each
/// part is a few weights on the cells of that level.
/// </summary>
internal sealed unsafe class AxisWeights(Grid grid, int level, int axis, int stencil, StreamStencils stencils)
{
    private readonly int gap = axis < grid.Dimension ? grid.MaxLevel - level : 0;
    private readonly Dictionary<(int, int, LinkStart, bool), Dictionary<int, double>> known = [];

    /// <summary>
    /// The finest cells of a cell whose links start in one place. There are none if Last is below First.
    /// </summary>
    public (int First, int Last) Entered(int cell, int velocity, LinkStart start)
    {
        var (first, last) = (cell << gap, ((cell + 1) << gap) - 1);
        if (grid.IsPeriodic(axis))
            return start == LinkStart.Inside ? (first, last) : (0, -1);

        var (firstInside, lastInside) = (velocity, grid.Finest[axis] - 1 + velocity);
        return start switch
        {
            LinkStart.BeyondLow => (first, Math.Min(last, firstInside - 1)),
            LinkStart.BeyondHigh => (Math.Max(first, lastInside + 1), last),
            _ => (Math.Max(first, firstInside), Math.Min(last, lastInside)),
        };
    }

    /// <summary>
    /// What the links that start in one place bring into a cell, by the index of the cell that gives it.
    /// </summary>
    /// <param name="cell">The cell that they enter.</param>
    /// <param name="velocity">Their velocity.</param>
    /// <param name="start">The place.</param>
    /// <param name="moves">Whether each takes its value from where it starts, mirrored, or from where it ends.</param>
    public Dictionary<int, double> Of(int cell, int velocity, LinkStart start, bool moves)
    {
        if (known.TryGetValue((cell, velocity, start, moves), out var weights))
            return weights;

        weights = [];
        var shift = moves ? velocity : 0;
        if (start == LinkStart.Inside)
        {
            // All links, less the few that start beyond a face.
            for (var offset = -Window.MaxRadius; offset <= Window.MaxRadius; offset++)
                Add(weights, level, cell + offset, stencils.At(gap)[shift * StreamStencils.Width + offset]);
            AddLinks(weights, Entered(cell, velocity, LinkStart.BeyondLow), shift, -1);
            AddLinks(weights, Entered(cell, velocity, LinkStart.BeyondHigh), shift, -1);
        }
        else
        {
            AddLinks(weights, Entered(cell, velocity, start), shift, 1);
        }

        return known[(cell, velocity, start, moves)] = weights;
    }

    private void AddLinks(Dictionary<int, double> sum, (int First, int Last) entered, int shift, int sign)
    {
        for (var finest = entered.First; finest <= entered.Last; finest++)
        {
            foreach (var (cell, weight) in Reconstructed(finest - shift))
                Add(sum, level, cell, sign * Math.ScaleB(weight, -gap));
        }
    }

    /// <summary>The weights that predict a finest cell.</summary>
    private Dictionary<int, double> Reconstructed(int finest)
    {
        var weights = new Dictionary<int, double> { [finest] = 1 };
        for (var coarser = level + gap - 1; coarser >= level; coarser--)
        {
            var ofParents = new Dictionary<int, double>();
            foreach (var (child, weight) in weights)
            {
                for (var offset = -stencil; offset <= stencil; offset++)
                {
                    var share = weight * Prediction.Weight(stencil, child & 1, offset);
                    Add(ofParents, coarser, (child >> 1) + offset, share);
                }
            }

            weights = ofParents;
        }

        return weights;
    }

    /// <summary>
    /// A mirror image counts as its cell. An index beyond a periodic face stays, as a window shows it.
    /// </summary>
    private void Add(Dictionary<int, double> weights, int cellLevel, int cell, double weight)
    {
        if (!grid.IsPeriodic(axis))
            cell = Grid.Fold(cell, grid.CellsAt(cellLevel)[axis], isPeriodic: false);
        weights[cell] = weights.GetValueOrDefault(cell) + weight;
        if (weights[cell] == 0)
            weights.Remove(cell);
    }
}
