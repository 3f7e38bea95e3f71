namespace MrLbm.Schemes;

/// <summary>
/// Incompressible flow of density 1 and viscosity nu, under a body force per unit mass. Of its two rates, magic sets
/// the odd one: 3/16 puts a straight wall exactly on the face. Keep lambda above ten times the largest speed.
/// </summary>
[Scheme("navier-stokes-d2q9")]
[Velocities("D2Q9")]
[Parameter("nu", 0.01), Parameter("magic", 3.0 / 16)]
[Parameter("gx", 0), Parameter("gy", 0)]
[Define("u", "qx"), Define("v", "qy")]
[Define("c2", "lambda^2 / 3"), Define("p", "c2 * (rho - 1)")]
[Define("even", "1 / (1/2 + nu / (c2 * dt))"), Define("odd", "1 / (1/2 + magic * c2 * dt / nu)")]
[Conserved("rho", "1", Flux = "qx, qy")]
[Conserved("qx", "X", Flux = "u^2 + p, u * v", Source = "gx")]
[Conserved("qy", "Y", Flux = "u * v, v^2 + p", Source = "gy")]
[Relaxed("X^2", "c2 * rho + qx^2", "even"), Relaxed("Y^2", "c2 * rho + qy^2", "even")]
[Relaxed("X * Y", "qx * qy", "even")]
[Relaxed("X^2 * Y", "c2 * qy", "odd"), Relaxed("X * Y^2", "c2 * qx", "odd")]
[Relaxed("X^2 * Y^2", "c2 * (c2 * rho + qx^2 + qy^2)", "even")]
public readonly partial struct NavierStokesD2Q9;
