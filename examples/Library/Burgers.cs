using MrLbm;

namespace Library;

/// <summary>The inviscid Burgers equation on two velocities.</summary>
[Scheme("burgers")]
[Velocities("1, -1")]
[Parameter("s", 1.5)]
[Conserved("u", "1", Flux = "u^2 / 2")]
[Relaxed("X", "u^2 / 2", "s")]
internal readonly partial struct Burgers;
