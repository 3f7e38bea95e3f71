namespace MrLbm.Schemes;

/// <summary>
/// The Euler equations of an ideal gas, one block for each unknown.
/// Keep lambda above the fastest wave, |u| + sqrt(gamma p / rho).
/// </summary>
[Scheme("euler-d1q2")]
[Velocities("D1Q2")]
[Parameter("lambda", 3), Parameter("gamma", 1.4)]
[Parameter("s", 1.75)]
[Define("u", "q / rho")]
[Define("p", "(gamma - 1) * (E - q * u / 2)")]
[Conserved("rho", "1", Block = 0, Flux = "q")]
[Relaxed("X", "q", "s", Block = 0)]
[Conserved("q", "1", Block = 1, Axis = 0, Flux = "q * u + p")]
[Relaxed("X", "q * u + p", "s", Block = 1)]
[Conserved("E", "1", Block = 2, Flux = "(E + p) * u")]
[Relaxed("X", "(E + p) * u", "s", Block = 2)]
public readonly partial struct EulerD1Q2;
