namespace MrLbm.Schemes;

/// <summary>
/// The heat equation with the diffusivity kappa, which enters at second order.
/// With lambda = 1 / dx the rate is the same on every mesh, and the error falls as dx^2.
/// </summary>
[Scheme("heat-d2q5")]
[Velocities("D2Q5")]
[Parameter("kappa", 0.1)]
[Define("s", "1 / (1/2 + 3 * kappa / (lambda^2 * dt))")]
[Conserved("u", "1", Flux = "0, 0")]
[Relaxed("X", "0", "s"), Relaxed("Y", "0", "s")]
[Relaxed("X^2", "lambda^2 * u / 3", "s"), Relaxed("Y^2", "lambda^2 * u / 3", "s")]
public readonly partial struct HeatD2Q5;
