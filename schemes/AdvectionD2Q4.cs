namespace MrLbm.Schemes;

/// <summary>Transport at a constant velocity. Keep each of its components below lambda / 2.</summary>
[Scheme("advection-d2q4")]
[Velocities("D2Q4")]
[Parameter("cx", 0.25), Parameter("cy", 0.2), Parameter("s", 1.5)]
[Conserved("u", "1", Flux = "cx * u, cy * u")]
[Relaxed("X", "cx * u", "s"), Relaxed("Y", "cy * u", "s")]
[Relaxed("X^2 - Y^2", "0", "1")]
public readonly partial struct AdvectionD2Q4;
