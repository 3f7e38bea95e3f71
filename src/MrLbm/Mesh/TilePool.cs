using MrLbm.Hardware;

namespace MrLbm.Mesh;

/// <summary>
/// Storage for tiles. Each has two buffers, as the stream reads one and writes the other; the second lies
/// <see cref="SecondBuffer"/> values after the first.
/// </summary>
internal sealed unsafe class TilePool : IDisposable
{
    private const int Page = NativeBlock.HugePageBytes / sizeof(double);

    private readonly List<NativeBlock> chunks = [];
    private readonly Stack<nint> free = [];
    private readonly int tileSize;

    public TilePool(int tileSize)
    {
        this.tileSize = tileSize;
        SecondBuffer = (8 * tileSize + Page - 1) / Page * Page;
        Absent = Rent();
        new Span<double>(Absent, tileSize).Fill(double.NaN);
        new Span<double>(Absent + SecondBuffer, tileSize).Fill(double.NaN);
    }

    public int SecondBuffer { get; }

    /// <summary>Stands in for a tile that does not exist. What is computed from it is never used.</summary>
    public double* Absent { get; }

    public long Bytes => 2L * sizeof(double) * SecondBuffer * chunks.Count;

    public double* Rent()
    {
        if (free.Count == 0)
        {
            chunks.Add(new NativeBlock(2L * SecondBuffer));
            for (var slot = SecondBuffer / tileSize - 1; slot >= 0; slot--)
                free.Push((nint)(chunks[^1].Start + slot * tileSize));
        }

        var data = (double*)free.Pop();
        NativeBlock.Poison(data, tileSize);
        NativeBlock.Poison(data + SecondBuffer, tileSize);
        return data;
    }

    public void Return(double* data) => free.Push((nint)data);

    public void Dispose() => chunks.ForEach(chunk => chunk.Dispose());
}
