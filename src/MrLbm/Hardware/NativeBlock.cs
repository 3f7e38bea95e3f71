using System.Diagnostics;
using System.Runtime.InteropServices;

namespace MrLbm.Hardware;

/// <summary>Doubles outside the managed heap, aligned to a cache line and not initialised.</summary>
internal sealed unsafe partial class NativeBlock : IDisposable
{
    public const int HugePageBytes = 2 << 20;

    private const int AdviseHugePages = 14;

    public NativeBlock(long length)
    {
        var bytes = (nuint)length * sizeof(double);
        var isLarge = bytes >= HugePageBytes;
        Start = (double*)NativeMemory.AlignedAlloc(bytes, isLarge ? (nuint)HugePageBytes : 64);

        // A step hops between tiles, and with small pages most hops miss the TLB. It is only advice: failure is fine.
        if (isLarge && OperatingSystem.IsLinux())
            _ = Advise(Start, bytes, AdviseHugePages);
    }

    public double* Start { get; private set; }

    /// <summary>In debug builds, fills storage with NaN, so that a read of what was never written shows.</summary>
    [Conditional("DEBUG")]
    public static void Poison(double* start, int length) => new Span<double>(start, length).Fill(double.NaN);

    public void Dispose()
    {
        NativeMemory.AlignedFree(Start);
        Start = null;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(void* start, nuint bytes, int advice);
}
