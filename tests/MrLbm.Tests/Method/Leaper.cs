namespace MrLbm.Tests.Method;

/// <summary>Advection with velocities as long as a vector of four cells.</summary>
[Scheme("leaper")]
[Velocities("(4, 0), (-4, 0), (0, 1), (0, -1)")]
[Conserved("u", "1")]
[Relaxed("X", "u / 2", "1.5")]
[Relaxed("Y", "0", "1.5")]
[Relaxed("Y^2", "u / 2", "1")]
internal readonly partial struct Leaper;
