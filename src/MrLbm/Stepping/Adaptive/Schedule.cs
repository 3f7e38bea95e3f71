namespace MrLbm.Stepping.Adaptive;

/// <summary>Some steps in a row, each named by the steps taken before it.</summary>
internal readonly record struct StepRange(long First, int Count)
{
    public long End => First + Count;
}

/// <summary>How long a mesh stands before it adapts again.</summary>
/// <remarks>
/// A front may move a cell in each step, but most are far slower. So the interval grows while the mesh keeps up with
/// the details, and is cut when it lags. After a first cut it grows slowly, and so stays close below its limit.
/// </remarks>
/// <param name="First">The first step of the mesh.</param>
/// <param name="Interval">Its steps are the whole part of this.</param>
/// <param name="HasLagged">Whether the interval has been cut.</param>
internal readonly record struct Schedule(long First, double Interval, bool HasLagged = false)
{
    public const int Longest = 20;

    /// <summary>The enlargement covers two steps of the fastest front.</summary>
    private const int Shortest = 2;

    public StepRange Steps => new(First, (int)Interval);

    /// <summary>For a mesh of one step.</summary>
    public static Schedule Once(long first) => new(first, 1);

    /// <summary>For a mesh with fronts whose speed is not known yet.</summary>
    public static Schedule Cautious(long first) => new(first, Shortest);

    /// <summary>For the next mesh. It is the longest with no lag.</summary>
    /// <param name="lag">The <see cref="Drift.Lag"/> of this one.</param>
    public Schedule Next(double lag)
    {
        var growth = HasLagged ? 0.5 : 2;
        var interval = lag < 1 ? Interval + growth * (1 - lag) : Interval * Math.Max(0.5, 0.9 / Math.Pow(lag, 0.25));
        return new(Steps.End, Math.Clamp(interval, Shortest, Longest), HasLagged || lag >= 1);
    }
}
