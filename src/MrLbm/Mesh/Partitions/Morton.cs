using System.Runtime.CompilerServices;
using MrLbm.Kernels;

namespace MrLbm.Mesh;

/// <summary>The order in which a walk through a tree, depth first, meets the places of one level.</summary>
internal static class Morton
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Compare(Index3 a, Index3 b)
    {
        var axis = DecidingAxis(a, b);
        return a[axis].CompareTo(b[axis]);
    }

    /// <summary>The axis with the highest bit that differs, and of equal ones the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int DecidingAxis(Index3 a, Index3 b)
    {
        var (x, y, z) = (HighestDifference(a.X, b.X), HighestDifference(a.Y, b.Y), HighestDifference(a.Z, b.Z));
        return z >= y && z >= x ? 2 : y >= x ? 1 : 0;
    }

    /// <summary>How many of some places, which are in this order, come before one; or also at it.</summary>
    public static int CountBefore(ReadOnlySpan<Index3> places, Index3 place, bool orAt = false)
    {
        var (low, high) = (0, places.Length);
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (Compare(places[middle], place) < (orAt ? 1 : 0))
                low = middle + 1;
            else
                high = middle;
        }

        return low;
    }

    private static int HighestDifference(int a, int b) => 32 - int.LeadingZeroCount(a ^ b);
}
