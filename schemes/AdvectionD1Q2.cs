namespace MrLbm.Schemes;

/// <summary>Transport at the constant speed c. Stable for |c| up to lambda.</summary>
[Scheme("advection-d1q2")]
[Velocities("D1Q2")]
[Parameter("c", 0.75), Parameter("s", 1.5)]
[Conserved("u", "1", Flux = "c * u")]
[Relaxed("X", "c * u", "s")]
public readonly partial struct AdvectionD1Q2;
