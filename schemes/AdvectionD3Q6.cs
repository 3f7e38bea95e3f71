namespace MrLbm.Schemes;

/// <summary>Transport at a constant velocity. Keep each of its components below lambda / 3.</summary>
[Scheme("advection-d3q6")]
[Velocities("D3Q6")]
[Parameter("cx", 0.25), Parameter("cy", 0.2), Parameter("cz", 0.15), Parameter("s", 1.4)]
[Conserved("u", "1", Flux = "cx * u, cy * u, cz * u")]
[Relaxed("X", "cx * u", "s"), Relaxed("Y", "cy * u", "s"), Relaxed("Z", "cz * u", "s")]
[Relaxed("X^2 - Y^2", "0", "1"), Relaxed("X^2 - Z^2", "0", "1")]
public readonly partial struct AdvectionD3Q6;
