using MrLbm.Kernels;

namespace MrLbm.Modelling;

/// <summary>Reads the finest level, fastest in the order of its cells.</summary>
internal interface IFinestReader : IDisposable
{
    /// <summary>Fills whole rows of populations, from a cell whose x is a multiple of the row's length.</summary>
    void Read(Index3 first, Span<double> rows);
}
