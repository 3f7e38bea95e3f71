using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace MrLbm.Hardware;

/// <summary>What the processor offers, with a portable form of each instruction that it may lack.</summary>
internal static unsafe class Processor
{
    public static int WidestVectorBits => Vector512.IsHardwareAccelerated && Avx512F.IsSupported ? 512
        : Vector256.IsHardwareAccelerated && Avx2.IsSupported ? 256
        : 128;

    /// <summary>Asks for the cache line some bytes after an item. It is only a hint, and never faults.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch<T>(ref T item, int bytesAfter)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0((byte*)Unsafe.AsPointer(ref item) + bytesAfter);
    }

    /// <summary>Likewise for the first bytes of an object. Naming a field would load it, to test for null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void PrefetchObject(object? item, int bytes)
    {
        var start = Unsafe.As<object?, nint>(ref item);
        for (var offset = 0; Sse.IsSupported && offset < bytes; offset += NativeBlock.CacheLineBytes)
            Sse.Prefetch0((byte*)start + offset);
    }

    /// <summary>Packs the bits of a value that a mask selects into the lowest bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong ExtractBits(ulong value, ulong mask) =>
        Bmi2.X64.IsSupported ? Bmi2.X64.ParallelBitExtract(value, mask) : ExtractBitsPortably(value, mask);

    /// <summary>Spreads the lowest bits of a value over the places that a mask selects.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong DepositBits(ulong value, ulong mask) =>
        Bmi2.X64.IsSupported ? Bmi2.X64.ParallelBitDeposit(value, mask) : DepositBitsPortably(value, mask);

    internal static ulong ExtractBitsPortably(ulong value, ulong mask)
    {
        var packed = 0UL;
        for (var bit = 1UL; (value & mask) != 0; mask &= mask - 1, bit <<= 1)
            packed |= (value & mask & ~(mask - 1)) != 0 ? bit : 0;
        return packed;
    }

    internal static ulong DepositBitsPortably(ulong value, ulong mask)
    {
        var spread = 0UL;
        for (; value != 0 && mask != 0; mask &= mask - 1, value >>= 1)
            spread |= (value & 1) * (mask & ~(mask - 1));
        return spread;
    }
}
