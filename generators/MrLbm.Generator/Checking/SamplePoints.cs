namespace MrLbm.Generator.Checking;

/// <summary>Points in general position, the same in every run, at which to compare formulas.</summary>
internal static class SamplePoints
{
    private static readonly double[] Sizes = [1, 1, 0.03, 30, 1, 1e-4, 1e4, 1e7];

    /// <summary>A symbol's value at a point. It is positive at even points, where roots and logarithms exist.</summary>
    public static double Value(Atom symbol, int point)
    {
        // SplitMix64
        var bits = unchecked(((ulong)point << 32 | (uint)symbol.Id) * 0x9E3779B97F4A7C15 + 0x9E3779B97F4A7C15);
        bits = unchecked((bits ^ bits >> 30) * 0xBF58476D1CE4E5B9);
        bits = unchecked((bits ^ bits >> 27) * 0x94D049BB133111EB);
        bits ^= bits >> 31;

        var sign = point % 2 == 1 && !symbol.IsScale && (bits & 1) == 1 ? -1 : 1;
        var size = symbol.IsState ? Sizes[point / 2 % Sizes.Length] : 1;
        return sign * size * (0.2 + 2.0 * bits / ulong.MaxValue);
    }
}
