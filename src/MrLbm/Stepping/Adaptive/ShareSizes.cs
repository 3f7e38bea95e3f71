namespace MrLbm.Stepping.Adaptive;

/// <summary>How the tiles of a plan, in their order, are divided into shares.</summary>
/// <remarks>
/// Each share predicts the halo along its border again, so shares should be few. Each worker starts on one large share,
/// and a few that get smaller let the workers end together.
/// </remarks>
internal readonly struct ShareSizes(int tiles, int workers)
{
    /// <summary>The fewest tiles that are worth handing to another thread.</summary>
    private const int Grain = 48;

    /// <summary>Where, in a worker's part, each of its shares ends.</summary>
    private static readonly double[] Ends = [0.78, 0.93, 1];

    private readonly int parts = Math.Clamp(tiles / Grain, 1, workers);

    public int Count => parts == 1 ? 1 : parts * Ends.Length;

    /// <summary>The tiles by which a share may miss its end, rather than cut through a subtree.</summary>
    public int Slack => Math.Max(4, tiles / (25 * parts));

    /// <summary>The tiles in a share and all before it.</summary>
    public int EndOf(int share) =>
        share >= Count - 1 ? int.MaxValue : (int)((share / Ends.Length + Ends[share % Ends.Length]) * tiles / parts);
}
