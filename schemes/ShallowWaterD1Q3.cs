namespace MrLbm.Schemes;

/// <summary>Shallow water of depth h and discharge q. Keep lambda above |q / h| + sqrt(g h).</summary>
[Scheme("shallow-water-d1q3")]
[Velocities("D1Q3")]
[Parameter("lambda", 2), Parameter("g", 1), Parameter("s", 1.5)]
[Conserved("h", "1", Flux = "q")]
[Conserved("q", "X", Flux = "q^2 / h + g * h^2 / 2")]
[Relaxed("X^2", "q^2 / h + g * h^2 / 2", "s")]
public readonly partial struct ShallowWaterD1Q3;
