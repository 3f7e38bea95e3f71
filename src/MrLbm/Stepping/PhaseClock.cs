using System.Diagnostics;

namespace MrLbm.Stepping;

internal enum Phase
{
    Details,
    Mesh,
    Prediction,
    Collision,
    Stream,
    StreamAndCollision,
    Boundaries,
}

/// <summary>Adds up the wall time of each phase of the steps.</summary>
internal sealed class PhaseClock
{
    private static readonly string[] Names =
        ["details", "mesh", "prediction", "collision", "stream", "stream and collision", "boundaries"];

    private long last;

    /// <summary>The time of each <see cref="Phase"/>.</summary>
    public TimeSpan[] Times { get; } = new TimeSpan[Names.Length];

    public TimeSpan Total => new(Times.Sum(time => time.Ticks));

    public IReadOnlyList<PhaseTime> Phases =>
        [.. Names.Zip(Times, (name, time) => new PhaseTime(name, time)).Where(phase => phase.Time > TimeSpan.Zero)];

    public void Start() => last = Now();

    /// <summary>Charges a phase with the time since the last call.</summary>
    public void Charge(Phase phase)
    {
        var now = Now();
        Times[(int)phase] += new TimeSpan(now - last);
        last = now;
    }

    /// <summary>Rounded to ticks before the subtraction, so that short phases lose nothing.</summary>
    private static long Now() => Stopwatch.GetElapsedTime(0).Ticks;
}
