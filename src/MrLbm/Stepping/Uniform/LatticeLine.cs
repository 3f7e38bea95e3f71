using System.Runtime.CompilerServices;

namespace MrLbm.Stepping.Uniform;

/// <summary>The populations of one line along x, at one step.</summary>
/// <param name="origin">The start of the storage.</param>
/// <param name="offsets">Where each population has x = 0, from the origin.</param>
/// <param name="y">The line's index along y.</param>
/// <param name="z">Its index along z.</param>
internal readonly unsafe ref struct LatticeLine<TReal>(TReal* origin, nint* offsets, int y, int z)
    where TReal : unmanaged
{
    public int Y => y;

    public int Z => z;

    public ref TReal this[int population, int x]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref origin[offsets[population] + x];
    }

    /// <summary>One population of consecutive cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<TReal> Run(int population, int x, int length) => new(origin + offsets[population] + x, length);
}
