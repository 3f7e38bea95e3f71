using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Kernels;

/// <summary>A line of cells that has each population in one piece, at its offset. It is collided in place.</summary>
internal unsafe struct LineCells<TVector, TReal>(TReal* origin, nint* offsets, int rows) : ICells<TVector>
    where TVector : unmanaged where TReal : unmanaged
{
    private readonly TReal* end = origin + (nint)rows * Row.Length;
    private TReal* at = (TReal*)((TVector*)origin - 1);

    [MethodImpl(AggressiveInlining)]
    public bool MoveNext()
    {
        at = (TReal*)((TVector*)at + 1);
        return at < end;
    }

    [MethodImpl(AggressiveInlining)]
    public readonly TVector Load(int population, int x, int y, int z) =>
        Unsafe.ReadUnaligned<TVector>(at + offsets[population]);

    [MethodImpl(AggressiveInlining)]
    public readonly void Store(int population, TVector value) => Unsafe.WriteUnaligned(at + offsets[population], value);
}
