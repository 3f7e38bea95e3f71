namespace MrLbm;

/// <summary>The wall time that one phase of the step has taken, over all steps.</summary>
public sealed record PhaseTime(string Name, TimeSpan Time);
