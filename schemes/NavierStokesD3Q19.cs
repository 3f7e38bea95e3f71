namespace MrLbm.Schemes;

/// <summary>
/// Incompressible flow of density 1 and viscosity nu, under a body force per unit mass. Of its two rates, magic sets
/// the odd one: 3/16 puts a straight wall exactly on the face. Keep lambda above ten times the largest speed.
/// </summary>
[Scheme("navier-stokes-d3q19")]
[Velocities("D3Q19")]
[Parameter("nu", 0.01), Parameter("magic", 3.0 / 16)]
[Parameter("gx", 0), Parameter("gy", 0), Parameter("gz", 0)]
[Define("u", "qx"), Define("v", "qy"), Define("w", "qz")]
[Define("c2", "lambda^2 / 3"), Define("p", "c2 * (rho - 1)")]
[Define("even", "1 / (1/2 + nu / (c2 * dt))"), Define("odd", "1 / (1/2 + magic * c2 * dt / nu)")]
[Conserved("rho", "1", Flux = "qx, qy, qz")]
[Conserved("qx", "X", Flux = "u^2 + p, u * v, u * w", Source = "gx")]
[Conserved("qy", "Y", Flux = "u * v, v^2 + p, v * w", Source = "gy")]
[Conserved("qz", "Z", Flux = "u * w, v * w, w^2 + p", Source = "gz")]
[Relaxed("X^2", "c2 * rho + qx^2", "even"), Relaxed("Y^2", "c2 * rho + qy^2", "even")]
[Relaxed("Z^2", "c2 * rho + qz^2", "even")]
[Relaxed("X * Y", "qx * qy", "even"), Relaxed("X * Z", "qx * qz", "even"), Relaxed("Y * Z", "qy * qz", "even")]
[Relaxed("X^2 * Y", "c2 * qy", "odd"), Relaxed("X^2 * Z", "c2 * qz", "odd"), Relaxed("X * Y^2", "c2 * qx", "odd")]
[Relaxed("X * Z^2", "c2 * qx", "odd"), Relaxed("Y^2 * Z", "c2 * qz", "odd"), Relaxed("Y * Z^2", "c2 * qy", "odd")]
[Relaxed("X^2 * Y^2", "c2 * (c2 * rho + qx^2 + qy^2)", "even")]
[Relaxed("X^2 * Z^2", "c2 * (c2 * rho + qx^2 + qz^2)", "even")]
[Relaxed("Y^2 * Z^2", "c2 * (c2 * rho + qy^2 + qz^2)", "even")]
public readonly partial struct NavierStokesD3Q19;
