namespace MrLbm.Stepping.Adaptive;

/// <summary>Some steps in a row, each named by the steps taken before it.</summary>
internal readonly record struct StepRange(long First, int Count)
{
    public long End => First + Count;
}

/// <summary>How long a mesh stands before it adapts again.</summary>
/// <remarks>
/// A front may move a cell in each step, but most are far slower. So the interval grows while the mesh keeps up with
/// the details, and is cut when it lags. What a mesh has lost stays lost, so it grows slowly.
/// </remarks>
/// <param name="First">The first step of the mesh.</param>
/// <param name="Interval">Its steps are the whole part of this.</param>
internal readonly record struct Schedule(long First, double Interval)
{
    private const int Longest = 32;

    /// <summary>The enlargement covers two steps of the fastest front.</summary>
    private const int Shortest = 2;

    /// <summary>What the interval gains after a mesh with no lag.</summary>
    private const double Growth = 0.5;

    public StepRange Steps => new(First, (int)Interval);

    /// <summary>For a mesh of one step.</summary>
    public static Schedule Once(long first) => new(first, 1);

    /// <summary>For a mesh with fronts whose speed is not known yet.</summary>
    public static Schedule Cautious(long first) => new(first, Shortest);

    /// <summary>For the next mesh. It is the longest with no lag.</summary>
    /// <param name="lag">The <see cref="Drift.Lag"/> of this one.</param>
    public Schedule Next(double lag)
    {
        var interval = lag < 1 ? Interval + Growth * (1 - lag) : Interval * Math.Max(0.5, 0.9 / Math.Pow(lag, 0.25));
        return new(Steps.End, Math.Clamp(interval, Shortest, Longest));
    }
}
