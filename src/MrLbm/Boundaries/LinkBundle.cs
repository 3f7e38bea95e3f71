using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Boundaries;

/// <summary>
/// The links by which one population enters one cell through the same faces. On the finest level that is a single link.
/// </summary>
/// <param name="Plan">Their rule.</param>
/// <param name="First">The first of the finest cells that they enter.</param>
/// <param name="Last">The last.</param>
internal readonly record struct LinkBundle(FacePlan Plan, Index3 First, Index3 Last)
{
    public Index3 Size => Last - First + new Index3(1, 1, 1);

    /// <summary>The finest cells that the links enter. A face has no say in a solid.</summary>
    public IEnumerable<Index3> FluidCells(Model model) =>
        Index3.Range(First, Last).Where(cell => !model.Solids.Contains(cell));

    /// <summary>The mean of a value's profile over the points where the links cross the face.</summary>
    public double MeanOf(FaceValue value, double time, Model model)
    {
        if (!value.VariesAlongFace || First == Last)
            return value.Profile(Plan.CrossingOf(First, model.Grid), time);

        var (sum, count) = (0.0, 0);
        for (var link = 0L; link < Size.Volume; link++)
        {
            var cell = First + Size.Unflatten(link);
            if (model.Solids.Contains(cell))
                continue;
            sum += value.Profile(Plan.CrossingOf(cell, model.Grid), time);
            count++;
        }

        return sum / Math.Max(count, 1);
    }
}
