namespace MrLbm.Schemes;

/// <summary>The inviscid Burgers equation. Keep lambda above the largest |u|.</summary>
[Scheme("burgers-d1q2")]
[Velocities("D1Q2")]
[Parameter("s", 1.5)]
[Conserved("u", "1", Flux = "u^2 / 2")]
[Relaxed("X", "u^2 / 2", "s")]
public readonly partial struct BurgersD1Q2;
