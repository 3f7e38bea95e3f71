using System.ComponentModel;

namespace MrLbm.Kernels;

/// <summary>Moves the populations of one vector of cells for <see cref="IKernels.Stream"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IMover
{
    /// <summary>Moves a population by (x, y, z) finest cells.</summary>
    void Move(int population, int x, int y, int z);
}
