namespace MrLbm.Schemes;

/// <summary>
/// Shallow water of depth h and discharge (qx, qy), one block for each.
/// Keep lambda above sqrt(2) times the fastest wave, |u| + sqrt(g h).
/// </summary>
[Scheme("shallow-water-d2q4")]
[Velocities("D2Q4")]
[Parameter("lambda", 4), Parameter("g", 1), Parameter("s", 1.5)]
[Define("u", "qx / h"), Define("v", "qy / h")]
[Conserved("h", "1", Block = 0, Flux = "qx, qy")]
[Relaxed("X", "qx", "s", Block = 0), Relaxed("Y", "qy", "s", Block = 0)]
[Relaxed("X^2 - Y^2", "0", "1", Block = 0)]
[Conserved("qx", "1", Block = 1, Axis = 0, Flux = "qx * u + g * h^2 / 2, qx * v")]
[Relaxed("X", "qx * u + g * h^2 / 2", "s", Block = 1), Relaxed("Y", "qx * v", "s", Block = 1)]
[Relaxed("X^2 - Y^2", "0", "1", Block = 1)]
[Conserved("qy", "1", Block = 2, Axis = 1, Flux = "qy * u, qy * v + g * h^2 / 2")]
[Relaxed("X", "qy * u", "s", Block = 2), Relaxed("Y", "qy * v + g * h^2 / 2", "s", Block = 2)]
[Relaxed("X^2 - Y^2", "0", "1", Block = 2)]
public readonly partial struct ShallowWaterD2Q4;
