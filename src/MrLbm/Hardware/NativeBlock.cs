using System.Diagnostics;
using System.Runtime.InteropServices;

namespace MrLbm.Hardware;

/// <summary>Bytes outside the managed heap, aligned to a cache line and not initialised.</summary>
internal sealed unsafe partial class NativeBlock : IDisposable
{
    public const int HugePageBytes = 2 << 20;

    public const int CacheLineBytes = 64;

    private const int AdviseHugePages = 14;

    private static long heldBytes;

    private readonly long size;

    public NativeBlock(long size)
    {
        var bytes = (nuint)size;
        var isLarge = bytes >= HugePageBytes;
        Start = (byte*)NativeMemory.AlignedAlloc(bytes, isLarge ? (nuint)HugePageBytes : CacheLineBytes);
        Interlocked.Add(ref heldBytes, this.size = size);

        // A step hops between tiles, and with small pages most hops miss the TLB. It is only advice: failure is fine.
        if (isLarge && OperatingSystem.IsLinux())
            _ = Advise(Start, bytes, AdviseHugePages);
    }

    /// <summary>The size of all blocks of the process.</summary>
    public static long HeldBytes => Interlocked.Read(ref heldBytes);

    public byte* Start { get; private set; }

    /// <summary>Fills storage with what is NaN in either precision.</summary>
    public static void FillWithNaN(byte* start, int bytes) => new Span<byte>(start, bytes).Fill(0xFF);

    /// <summary>Does so in debug builds, so that a read of what was never written shows.</summary>
    [Conditional("DEBUG")]
    public static void Poison(byte* start, int bytes) => FillWithNaN(start, bytes);

    public void Dispose()
    {
        Interlocked.Add(ref heldBytes, Start == null ? 0 : -size);
        NativeMemory.AlignedFree(Start);
        Start = null;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(void* start, nuint bytes, int advice);
}
