namespace MrLbm.Stepping.Adaptive;

/// <summary>The steps that one mesh is for, each named by the steps taken before it.</summary>
internal readonly record struct StepRange(long First, int Count)
{
    public long End => First + Count;
}

/// <summary>How long a mesh stands before it adapts again.</summary>
/// <remarks>
/// A front moves up to a cell in each step, but most are far slower, and rounding to tiles leaves them room. So the
/// interval grows while the rim of each level stays smooth, and is halved when large details have come that far.
/// </remarks>
internal sealed class Schedule(Adapt adapt)
{
    /// <summary>The enlargement covers two steps of the fastest front.</summary>
    private const int Shortest = 2;

    private static readonly int Longest = Tune.Get("LONGEST", 32);
    private static readonly int Fixed = Tune.Get("FIXED", 0);

    /// <summary>The steps of the present mesh.</summary>
    public StepRange Steps { get; set; }

    /// <summary>Whether meshes are rounded to whole tiles, and stand for several steps.</summary>
    public bool IsAuto => adapt == Adapt.Auto;

    /// <summary>The most steps that the next mesh can be for.</summary>
    public StepRange Longer(long first) =>
        new(first, IsAuto ? Math.Clamp(Steps.Count + Math.Max(1, Steps.Count / 2), Shortest, Longest) : 1);

    /// <summary>Sets the steps of a new mesh.</summary>
    /// <param name="first">The first of them.</param>
    /// <param name="news">What became of the last mesh.</param>
    public void Renew(long first, FlowNews news) => Steps = (IsAuto, news) switch
    {
        (true, _) when Fixed > 0 => new(first, Fixed),
        (true, FlowNews.NewFront) => new(first, Shortest),
        (true, FlowNews.FrontAtRim) => new(first, Math.Max(Shortest, Steps.Count / 2)),
        _ => Longer(first),
    };
}

/// <summary>What an adaptation finds.</summary>
internal enum FlowNews
{
    /// <summary>The mesh has held the flow.</summary>
    None,

    /// <summary>Large details have reached the rim of a level.</summary>
    FrontAtRim,

    /// <summary>A front is about to start, at a speed that is not known.</summary>
    NewFront,
}
