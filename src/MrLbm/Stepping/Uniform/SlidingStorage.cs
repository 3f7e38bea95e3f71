using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Uniform;

/// <summary>
/// One array per population, in which values never move: the stream changes which cell an address stands for. So a step
/// is a collision in place, and the mesh needs one lattice instead of two.
/// </summary>
/// <remarks>
/// Along y and z the lines form rings, which makes periodic faces free; beyond other faces the ring has spare lines.
/// Along x all lines slide together through the gaps between them, and are moved back now and then.
/// </remarks>
internal sealed unsafe class SlidingStorage : IDisposable
{
    /// <summary>The steps that the lines can slide for.</summary>
    public const int Slack = 2048;

    private readonly NativeBlock block;
    private readonly Index3[] velocities;
    private readonly Index3 ring;
    private readonly nint pitch;
    private readonly nint length;
    private readonly nint stride;
    private readonly int margin;

    /// <param name="model">The scheme and the grid.</param>
    /// <param name="skew">The most steps that one line may be ahead of another.</param>
    public SlidingStorage(Model model, int skew)
    {
        var (grid, spare) = (model.Grid, (skew + 1) * model.Velocities.Reach);
        velocities = [.. Enumerable.Range(0, model.PopulationCount).Select(h => model.Velocities[h])];
        ring = Index3.Of(axis => grid.Finest[axis] + (grid.IsPeriodic(axis) ? 0 : spare));
        pitch = (nint)(Row.CountFor(grid.Finest.X) + Row.CountFor(spare)) * Row.Length;
        margin = (Slack + Row.Length) * model.Velocities.Reach;
        length = pitch * ring.Y * ring.Z;

        // An odd number of cache lines apart within a page, the populations of a cell do not compete for cache sets.
        stride = (length + 2 * margin + 511) / 512 * 512 + 7 * Row.Length;
        Bytes = (long)stride * velocities.Length * sizeof(double);
        model.RequireMemory(Bytes);
        block = new NativeBlock(Bytes / sizeof(double));
        model.Team.For(velocities.Length, (h, _) =>
            System.Runtime.InteropServices.NativeMemory.Clear(
                block.Start + h * stride, (nuint)stride * sizeof(double)));
    }

    public long Bytes { get; }

    public double* Origin => block.Start;

    /// <summary>The step at which the lines were last at their home along x.</summary>
    public long Home { get; private set; }

    /// <summary>Fills in where each population stands at a step.</summary>
    public void Locate(long step, Span<Placement> placements)
    {
        for (var h = 0; h < velocities.Length; h++)
        {
            var (x, y, z) = velocities[h];
            var start = h * stride + margin - (nint)(x * (step - Home));
            placements[h] = new(start, Turn(y * step, ring.Y), Turn(z * step, ring.Z));
        }

        static int Turn(long distance, int size) => (int)((size - distance % size) % size);
    }

    /// <summary>Where a line starts, from <see cref="Origin"/>. It may be a spare line beyond a face.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public nint LineAt(in Placement placement, int y, int z) =>
        placement.Start + pitch * (Wrap(y + placement.Y, ring.Y) + (nint)ring.Y * Wrap(z + placement.Z, ring.Z));

    /// <summary>Moves a population back to its home, as part of <see cref="Rehome"/>.</summary>
    public void MoveHome(int population, long step)
    {
        var home = block.Start + population * stride + margin;
        var bytes = (long)length * sizeof(double);
        Buffer.MemoryCopy(home - velocities[population].X * (step - Home), home, bytes, bytes);
    }

    /// <summary>Notes that every population has been moved home.</summary>
    public void Rehome(long step) => Home = step;

    public void Dispose() => block.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Wrap(int index, int size) => index >= size ? index - size : index < 0 ? index + size : index;
}

/// <summary>Where a population stands at one step: the offset of x = 0, and how far its two rings turned.</summary>
internal readonly record struct Placement(nint Start, int Y, int Z);
