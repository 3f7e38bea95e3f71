namespace MrLbm.Hardware;

/// <summary>Four or eight numbers in registers. Loops generic over it are compiled once for each kind.</summary>
/// <remarks>
/// The JIT stops inlining after some two hundred of these operations in one method, and the rest become calls. So keep
/// such loops short, and look for these names in a profile after changing one.
/// </remarks>
internal unsafe interface ILanes<T, TReal> where T : struct, ILanes<T, TReal> where TReal : unmanaged
{
    static abstract int Count { get; }

    /// <summary>The width of its registers.</summary>
    static abstract int VectorBits { get; }

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T All(double value);

    /// <summary>One stored number in all lanes.</summary>
    static abstract T Broadcast(TReal* source);

    static abstract T Load(TReal* source);

    static abstract void Store(T value, TReal* target);

    /// <summary>Stores the lower half of the lanes alone.</summary>
    static abstract void StoreLower(T value, TReal* target);

    /// <summary><c>a * b + c</c>, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    /// <summary>The lanes from <paramref name="first"/> (0 to Count) on, of a followed by b.</summary>
    static abstract T Shift(T a, T b, int first);

    /// <summary>a0, b0, a1, b1, …: the lower halves.</summary>
    static abstract T InterleaveLow(T a, T b);

    /// <summary>Likewise for the upper halves.</summary>
    static abstract T InterleaveHigh(T a, T b);

    /// <summary>a0 + a1, a2 + a3, …, b0 + b1, ….</summary>
    static abstract T PairSums(T a, T b);

    /// <summary>A mask for <see cref="Select"/> from one bit per lane.</summary>
    static abstract T Mask(int bits);

    static abstract T Select(T mask, T whereSet, T whereClear);

    /// <summary>The larger of a magnitude and |value|, if neither is NaN.</summary>
    static abstract T MaxMagnitude(T magnitude, T value);

    /// <summary>One bit per lane: whether the magnitude reaches the bound.</summary>
    static abstract int AtLeast(T magnitude, double bound);
}
