using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Kernels;

/// <summary>A line of cells that has each population in one piece, at its offset. It is collided in place.</summary>
internal unsafe struct LineCells<TVector>(double* origin, nint* offsets, int rows) : ICells<TVector>
    where TVector : unmanaged
{
    private readonly double* end = origin + (nint)rows * Row.Length;
    private double* at = (double*)((TVector*)origin - 1);

    [MethodImpl(AggressiveInlining)]
    public bool MoveNext()
    {
        at = (double*)((TVector*)at + 1);
        return at < end;
    }

    [MethodImpl(AggressiveInlining)]
    public readonly TVector Load(int population, int x, int y, int z) =>
        Unsafe.ReadUnaligned<TVector>(at + offsets[population]);

    [MethodImpl(AggressiveInlining)]
    public readonly void Store(int population, TVector value) => Unsafe.WriteUnaligned(at + offsets[population], value);
}
