using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MrLbm.Hardware;

namespace MrLbm.Mesh;

/// <summary>Buffers for tiles. What was returned last is rented first, while still in its worker's cache.</summary>
internal sealed unsafe class TilePool : IDisposable
{
    /// <summary>The buffers that a worker keeps for itself, so that it seldom needs the lock.</summary>
    private const int Hoard = 128;

    private const int Page = NativeBlock.HugePageBytes / sizeof(double);

    private readonly Lock gate = new();
    private readonly List<NativeBlock> chunks = [];
    private readonly FreeList[] own;
    private readonly int tileSize;
    private readonly int perChunk;
    private FreeList shared;
    private int touched;

    public TilePool(int tileSize, int workers)
    {
        (this.tileSize, own) = (tileSize, new FreeList[workers]);
        perChunk = (8 * tileSize + Page - 1) / Page * Page / tileSize;
        Absent = Rent(0);
        new Span<double>(Absent, tileSize).Fill(double.NaN);
    }

    /// <summary>Stands in for a tile that does not exist. What is computed from it is never used.</summary>
    public double* Absent { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double* Rent(int worker)
    {
        var buffer = own[worker].Count > 0 ? own[worker].Pop() : RentShared();
        NativeBlock.Poison(buffer, tileSize);
        return buffer;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Return(double* buffer, int worker)
    {
        NativeBlock.Poison(buffer, tileSize);
        if (own[worker].Count < Hoard || own.Length == 1)
        {
            own[worker].Push(buffer);
            return;
        }

        lock (gate)
            shared.Push(buffer);
    }

    public void Dispose() => chunks.ForEach(chunk => chunk.Dispose());

    private double* RentShared()
    {
        lock (gate)
        {
            if (shared.Count > 0)
                return shared.Pop();
            if (touched == chunks.Count * perChunk)
                chunks.Add(new NativeBlock(((long)perChunk * tileSize + Page - 1) / Page * Page));
            return chunks[^1].Start + touched++ % perChunk * tileSize;
        }
    }

    /// <summary>A stack of buffers, linked through their first bytes. Padded to its own cache lines.</summary>
    [StructLayout(LayoutKind.Sequential, Size = 128)]
    private struct FreeList
    {
        private double* top;

        public int Count { get; private set; }

        public void Push(double* buffer)
        {
            *(double**)buffer = top;
            top = buffer;
            Count++;
        }

        public double* Pop()
        {
            var buffer = top;
            top = *(double**)buffer;
            Count--;

            // As a number, an address is subnormal, and some processors are slow on those.
            *buffer = 0;
            return buffer;
        }
    }
}
