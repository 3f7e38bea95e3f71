using System.ComponentModel;

namespace MrLbm.Kernels;

/// <summary>What the runtime hands to <see cref="IKernels.Stream"/>: it moves the populations of one vector of cells.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IMover
{
    /// <summary>Moves a population by (x, y, z) finest cells.</summary>
    void Move(int population, int x, int y, int z);
}
