using System.ComponentModel;

namespace MrLbm.Kernels;

/// <summary>
/// Leads a collision over cells, one vector of them at a time. What it loads decides what the kernel is: a collision in
/// place, or a stream and a collision in one.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface ICells<TVector> where TVector : struct
{
    /// <summary>Goes to the next vector of cells, if there is one.</summary>
    bool MoveNext();

    /// <summary>A population before the collision. Its velocity is given as constants for the JIT to fold.</summary>
    TVector Load(int population, int x, int y, int z);

    /// <summary>Takes a population after the collision. It is not loaded again.</summary>
    void Store(int population, TVector value);
}
