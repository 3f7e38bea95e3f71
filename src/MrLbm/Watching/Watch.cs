using System.Numerics;
using MrLbm.Stepping;

namespace MrLbm.Watching;

internal sealed class Watch
{
    private const int FirstLook = 16;

    private readonly Lattice lattice;
    private readonly CellSample sample;
    private readonly Exposure? exposure;

    public Watch(Lattice lattice)
    {
        (this.lattice, sample) = (lattice, new CellSample(lattice));
        if (lattice.Model.Setup.Mesh is { Tolerance: not null } mesh && mesh.MinLevel < mesh.MaxLevel)
            exposure = new Exposure(lattice.Model, sample);
    }

    /// <summary>The first step, from one on, before which it looks: 0, 16, 24, 32, 48, 64, 96, ….</summary>
    public static long NextLook(long first)
    {
        if (first <= FirstLook)
            return first == 0 ? 0 : FirstLook;
        var power = (long)BitOperations.RoundUpToPowerOf2((ulong)first);
        return first <= power / 4 * 3 ? power / 4 * 3 : power;
    }

    public void Look()
    {
        sample.Take();
        if (exposure is not null)
            lattice.Exposure = exposure.After(NextLook(lattice.Steps + 1));
    }
}
