using System.ComponentModel;

namespace MrLbm.Kernels;

/// <summary>What the runtime hands to <see cref="IKernels.Stream"/>: one way to move a population of one row.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IMover
{
    /// <summary>Moves a population by (x, y, z) finest cells.</summary>
    void Move(int population, int x, int y, int z);
}
