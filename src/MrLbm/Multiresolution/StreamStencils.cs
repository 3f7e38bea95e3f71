using System.Runtime.CompilerServices;
using MrLbm.Mesh;

namespace MrLbm.Multiresolution;

/// <summary>
/// The stream of a coarse level. Along one axis, "predict to the finest level, shift, average back" is a short stencil
/// that depends only on the shift and on the gap between the levels.
/// </summary>
/// <remarks>It is the paper's equation (4.5), where no finer cell is near.</remarks>
internal sealed unsafe class StreamStencils
{
    /// <summary>The weights between the stencils of two consecutive shifts.</summary>
    public const int Width = 2 * Window.MaxRadius + 1;

    private readonly double[] weights;
    private readonly float[]? singles;
    private readonly int reach;
    private readonly int coarseRadius = 2;

    public StreamStencils(int stencil, int reach, int maxGap, bool isSingle = false)
    {
        this.reach = reach;
        weights = GC.AllocateArray<double>((maxGap + 1) * (2 * reach + 1) * Width, pinned: true);
        for (var shift = -reach; shift <= reach; shift++)
        {
            At(0)[shift * Width - shift] = 1;
            for (var gap = 1; gap <= maxGap; gap++)
            {
                var radius = Coarsen(stencil, At(gap - 1) + shift * Width, At(gap) + shift * Width);
                coarseRadius = Math.Max(coarseRadius, radius);
            }
        }

        if (isSingle)
            singles = Narrowed(weights);
    }

    /// <summary>The farthest that the stream reads on a level.</summary>
    public int RadiusAt(int gap) => gap == 0 ? reach : coarseRadius;

    /// <summary>The weight of the cell at offset k, for shift w, is at <c>w * Width + k</c> from here.</summary>
    public double* At(int gap) => (double*)Unsafe.AsPointer(ref weights[IndexOf(gap)]);

    /// <summary>The same in the precision of the populations.</summary>
    public byte* StoredAt(int gap) =>
        singles is null ? (byte*)At(gap) : (byte*)Unsafe.AsPointer(ref singles[IndexOf(gap)]);

    /// <summary>Floats that add up to exactly 1 too: multiples of 2^-23, which fit even above 1.</summary>
    private static float[] Narrowed(double[] weights)
    {
        var singles = GC.AllocateArray<float>(weights.Length, pinned: true);
        for (var first = 0; first < weights.Length; first += Width)
        {
            var sum = 0.0;
            for (var i = first; i < first + Width; i++)
                sum += singles[i] = (float)Math.ScaleB(Math.Round(Math.ScaleB(weights[i], 23)), -23);
            singles[first + Window.MaxRadius] += (float)(1 - sum);
        }

        return singles;
    }

    private int IndexOf(int gap) => (gap * (2 * reach + 1) + reach) * Width + Window.MaxRadius;

    /// <summary>Predict, apply the finer stencil, project.</summary>
    /// <returns>The radius of the result.</returns>
    private static int Coarsen(int stencil, double* fine, double* coarse)
    {
        var radius = 0;
        coarse[0] = 1;
        for (var offset = -Window.MaxRadius; offset <= Window.MaxRadius; offset++)
        {
            if (offset == 0)
                continue;

            var weight = 0.0;
            for (var tap = -Window.MaxRadius; tap <= Window.MaxRadius; tap++)
            {
                for (var cell = tap; cell <= tap + 1; cell++)
                    weight += fine[tap] / 2 * Prediction.Weight(stencil, cell & 1, offset - (cell >> 1));
            }

            // As multiples of 2^-52 the weights add up to exactly 1, so that totals do not drift.
            coarse[offset] = Math.ScaleB(Math.Round(Math.ScaleB(weight, 52)), -52);
            coarse[0] -= coarse[offset];
            radius = weight == 0 ? radius : Math.Max(radius, Math.Abs(offset));
        }

        return radius;
    }
}
