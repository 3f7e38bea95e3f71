namespace MrLbm.Schemes;

/// <summary>
/// Large eddies of an incompressible flow of density 1: the viscosity is nu + (cs dx)^2 |S|, with the strain rate S
/// read from the second moments. Higher moments go to equilibrium. Keep lambda above ten times the largest speed.
/// </summary>
[Scheme("navier-stokes-smagorinsky-d2q9")]
[Velocities("D2Q9")]
[Parameter("nu", 0.001), Parameter("cs", 0.17)]
[Parameter("gx", 0), Parameter("gy", 0)]
[Define("u", "qx"), Define("v", "qy")]
[Define("c2", "lambda^2 / 3"), Define("p", "c2 * (rho - 1)")]
[Define("normal", "(mxx - c2 * rho - qx^2)^2 + (myy - c2 * rho - qy^2)^2")]
[Define("shear", "(mxy - qx * qy)^2")]
[Define("tau", "1/2 + nu / (c2 * dt)")]
[Define("s", "2 / (tau + sqrt(tau^2 + 18 * cs^2 * sqrt(2 * normal + 4 * shear) / lambda^2))")]
[Conserved("rho", "1", Flux = "qx, qy")]
[Conserved("qx", "X", Flux = "u^2 + p, u * v", Source = "gx")]
[Conserved("qy", "Y", Flux = "u * v, v^2 + p", Source = "gy")]
[Relaxed("X^2", "c2 * rho + qx^2", "s", Name = "mxx"), Relaxed("Y^2", "c2 * rho + qy^2", "s", Name = "myy")]
[Relaxed("X * Y", "qx * qy", "s", Name = "mxy")]
[Relaxed("X^2 * Y", "c2 * qy", "1"), Relaxed("X * Y^2", "c2 * qx", "1")]
[Relaxed("X^2 * Y^2", "c2 * (c2 * rho + qx^2 + qy^2)", "1")]
public readonly partial struct NavierStokesSmagorinskyD2Q9;
