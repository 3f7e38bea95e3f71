using MrLbm.Geometry;
using MrLbm.Kernels;

namespace MrLbm.Modelling;

/// <summary>A state on the finest level, from which a tree is built. Each thread has its own.</summary>
internal interface IFinestSource
{
    /// <summary>Fills rows of populations. Lanes beyond the domain may take any finite value.</summary>
    /// <param name="rows">
    /// The first cell of each row, for at most <see cref="InitialState.MaxRows"/> of them. It is in the domain, and its
    /// x is a multiple of the row's length.
    /// </param>
    /// <param name="populations">Takes the rows.</param>
    void Sample(ReadOnlySpan<Index3> rows, Span<double> populations);

    /// <summary>True only if some finest cells of the domain all have the same populations. False is safe.</summary>
    bool IsConstant(CellBox cells);
}
