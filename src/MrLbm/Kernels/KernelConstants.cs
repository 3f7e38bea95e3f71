using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MrLbm.Kernels;

/// <summary>The constants of a collision in one precision, each of which fills a vector.</summary>
internal sealed unsafe class KernelConstants
{
    /// <summary>The least float that has all its digits.</summary>
    private const double LeastSingle = 1.1754943508222875E-38;

    private readonly byte[] room;

    /// <summary>Where they begin in it, so that no vector straddles two cache lines.</summary>
    private readonly int start;

    public KernelConstants(double[] values, bool isSingle, int vectorBits)
    {
        (IsSingle, VectorBits) = (isSingle, vectorBits);
        room = GC.AllocateArray<byte>((values.Length + 2) * VectorBytes, pinned: true);
        start = (int)(-(nint)Unsafe.AsPointer(ref room[0]) & (VectorBytes - 1));
        Set(values);
    }

    public bool IsSingle { get; }

    public int VectorBits { get; }

    private int VectorBytes => VectorBits / 8;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref TVector First<TVector>() => ref Unsafe.As<byte, TVector>(ref room[start]);

    public void Set(double[] values)
    {
        foreach (var (index, value) in values.Index())
        {
            var vector = room.AsSpan(start + index * VectorBytes, VectorBytes);
            if (IsSingle)
                MemoryMarshal.Cast<byte, float>(vector).Fill(Narrowed(value));
            else
                MemoryMarshal.Cast<byte, double>(vector).Fill(value);
        }
    }

    /// <summary>A number such as 1e-300, which guards a division, must stay above 0, and 1e300 finite.</summary>
    private static float Narrowed(double value) => value == 0 || !double.IsFinite(value)
        ? (float)value
        : (float)Math.CopySign(Math.Clamp(Math.Abs(value), LeastSingle, float.MaxValue), value);
}
