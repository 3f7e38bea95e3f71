namespace MrLbm.Schemes;

/// <summary>
/// Large eddies of an incompressible flow of density 1: the viscosity is nu + (cs dx)^2 |S|, with the strain rate S
/// read from the second moments. Higher moments go to equilibrium. Keep lambda above ten times the largest speed.
/// </summary>
[Scheme("navier-stokes-smagorinsky-d3q27")]
[Velocities("D3Q27")]
[Parameter("nu", 0.001), Parameter("cs", 0.17)]
[Parameter("gx", 0), Parameter("gy", 0), Parameter("gz", 0)]
[Define("u", "qx"), Define("v", "qy"), Define("w", "qz")]
[Define("c2", "lambda^2 / 3"), Define("p", "c2 * (rho - 1)")]
[Define("normal", "(mxx - c2 * rho - qx^2)^2 + (myy - c2 * rho - qy^2)^2 + (mzz - c2 * rho - qz^2)^2")]
[Define("shear", "(mxy - qx * qy)^2 + (mxz - qx * qz)^2 + (myz - qy * qz)^2")]
[Define("tau", "1/2 + nu / (c2 * dt)")]
[Define("s", "2 / (tau + sqrt(tau^2 + 18 * cs^2 * sqrt(2 * normal + 4 * shear) / lambda^2))")]
[Conserved("rho", "1", Flux = "qx, qy, qz")]
[Conserved("qx", "X", Flux = "u^2 + p, u * v, u * w", Source = "gx")]
[Conserved("qy", "Y", Flux = "u * v, v^2 + p, v * w", Source = "gy")]
[Conserved("qz", "Z", Flux = "u * w, v * w, w^2 + p", Source = "gz")]
[Relaxed("X^2", "c2 * rho + qx^2", "s", Name = "mxx"), Relaxed("Y^2", "c2 * rho + qy^2", "s", Name = "myy")]
[Relaxed("Z^2", "c2 * rho + qz^2", "s", Name = "mzz")]
[Relaxed("X * Y", "qx * qy", "s", Name = "mxy"), Relaxed("X * Z", "qx * qz", "s", Name = "mxz")]
[Relaxed("Y * Z", "qy * qz", "s", Name = "myz")]
[Relaxed("X^2 * Y", "c2 * qy", "1"), Relaxed("X^2 * Z", "c2 * qz", "1"), Relaxed("X * Y^2", "c2 * qx", "1")]
[Relaxed("X * Z^2", "c2 * qx", "1"), Relaxed("Y^2 * Z", "c2 * qz", "1"), Relaxed("Y * Z^2", "c2 * qy", "1")]
[Relaxed("X * Y * Z", "0", "1")]
[Relaxed("X^2 * Y^2", "c2 * (c2 * rho + qx^2 + qy^2)", "1")]
[Relaxed("X^2 * Z^2", "c2 * (c2 * rho + qx^2 + qz^2)", "1")]
[Relaxed("Y^2 * Z^2", "c2 * (c2 * rho + qy^2 + qz^2)", "1")]
[Relaxed("X^2 * Y * Z", "c2 * qy * qz", "1"), Relaxed("X * Y^2 * Z", "c2 * qx * qz", "1")]
[Relaxed("X * Y * Z^2", "c2 * qx * qy", "1")]
[Relaxed("X^2 * Y^2 * Z", "c2^2 * qz", "1"), Relaxed("X^2 * Y * Z^2", "c2^2 * qy", "1")]
[Relaxed("X * Y^2 * Z^2", "c2^2 * qx", "1")]
[Relaxed("X^2 * Y^2 * Z^2", "c2^2 * (c2 * rho + qx^2 + qy^2 + qz^2)", "1")]
public readonly partial struct NavierStokesSmagorinskyD3Q27;
