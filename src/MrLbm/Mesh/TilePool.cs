using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MrLbm.Hardware;

namespace MrLbm.Mesh;

/// <summary>Buffers for tiles. What was returned last is rented first, while still in its worker's cache.</summary>
/// <remarks>
/// A halo fills only a few rows of its buffer, and leaves the others cold. So halos are hoarded apart.
/// </remarks>
internal sealed unsafe class TilePool : IDisposable
{
    /// <summary>The buffers that a worker keeps for itself, so that it seldom needs the lock.</summary>
    private const int HoardSize = 128;

    private const int Page = NativeBlock.HugePageBytes;

    private readonly Lock gate = new();
    private readonly List<NativeBlock> chunks = [];
    private readonly Hoard[] own;
    private readonly int tileBytes;
    private readonly int stride;
    private readonly int perChunk;
    private readonly Stack<nint> shared = [];
    private int touched;

    public TilePool(int tileBytes, int workers)
    {
        (this.tileBytes, own) = (tileBytes, new Hoard[2 * workers]);

        // An odd number of cache lines, so that the same rows of different tiles fall into different sets of the cache.
        // A tile has an even number, so one may be read beyond its end.
        stride = tileBytes | NativeBlock.CacheLineBytes;
        perChunk = (8 * stride + Page - 1) / Page * Page / stride;
        Absent = Rent(0);
        NativeBlock.FillWithNaN(Absent, tileBytes);
    }

    /// <summary>Stands in for a tile that does not exist. What is computed from it is never used.</summary>
    public byte* Absent { get; }

    /// <summary>The memory of the buffers that have ever been rented.</summary>
    public long Bytes => (long)touched * stride;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte* Rent(int worker, bool isHalo = false)
    {
        ref var hoard = ref own[2 * worker + (isHalo ? 1 : 0)];
        var buffer = hoard.Count > 0 ? (byte*)hoard.Buffers[--hoard.Count] : RentShared();
        NativeBlock.Poison(buffer, tileBytes);
        return buffer;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Return(byte* buffer, int worker, bool isHalo = false)
    {
        NativeBlock.Poison(buffer, tileBytes);
        ref var hoard = ref own[2 * worker + (isHalo ? 1 : 0)];
        if (hoard.Count == HoardSize)
            ShareOlderHalf(ref hoard);
        hoard.Buffers[hoard.Count++] = (nint)buffer;
    }

    /// <summary>Takes back all buffers but <see cref="Absent"/>. New ones then leave no gaps in a page.</summary>
    public void Reset()
    {
        Array.Clear(own);
        shared.Clear();
        touched = 1;
    }

    public void Dispose() => chunks.ForEach(chunk => chunk.Dispose());

    private byte* RentShared()
    {
        lock (gate)
        {
            if (shared.Count > 0)
                return (byte*)shared.Pop();
            if (touched == chunks.Count * perChunk)
            {
                chunks.Add(new NativeBlock(((long)perChunk * stride + Page - 1) / Page * Page));
                shared.EnsureCapacity(chunks.Count * perChunk);
            }

            var (chunk, place) = Math.DivRem(touched++, perChunk);
            return chunks[chunk].Start + place * stride;
        }
    }

    private void ShareOlderHalf(ref Hoard hoard)
    {
        Span<nint> buffers = hoard.Buffers;
        lock (gate)
        {
            foreach (var buffer in buffers[..(HoardSize / 2)])
                shared.Push(buffer);
        }

        buffers[(HoardSize / 2)..].CopyTo(buffers);
        hoard.Count = HoardSize / 2;
    }

    /// <summary>A worker's own stack of buffers. The padding keeps workers off each other's cache lines.</summary>
    [StructLayout(LayoutKind.Sequential, Size = HoardSize * sizeof(long) + 128)]
    private struct Hoard
    {
        public int Count;
        public Addresses Buffers;
    }

    [InlineArray(HoardSize)]
    private struct Addresses
    {
        private nint first;
    }
}
