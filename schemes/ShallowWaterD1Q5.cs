namespace MrLbm.Schemes;

/// <summary>Shallow water on five velocities. alpha and beta weigh the two highest equilibria.</summary>
[Scheme("shallow-water-d1q5")]
[Velocities("D1Q5")]
[Parameter("lambda", 2), Parameter("g", 1), Parameter("s", 1.6)]
[Parameter("alpha", 1), Parameter("beta", 1)]
[Conserved("h", "1", Flux = "q")]
[Conserved("q", "X", Flux = "q^2 / h + g * h^2 / 2")]
[Relaxed("X^2", "q^2 / h + g * h^2 / 2", "s")]
[Relaxed("X^3", "alpha * lambda^2 * q", "1")]
[Relaxed("X^4", "beta * lambda^2 * (q^2 / h + g * h^2 / 2)", "1")]
public readonly partial struct ShallowWaterD1Q5;
