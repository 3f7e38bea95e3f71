namespace MrLbm;

/// <summary>The levels of the mesh, and how it adapts. Equal levels give the uniform reference scheme.</summary>
/// <param name="MinLevel">The coarsest level.</param>
/// <param name="MaxLevel">The finest level: the lattice of the reference scheme.</param>
public sealed record MeshOptions(int MinLevel, int MaxLevel)
{
    /// <summary>A cell of level j has the size <c>Unit * 2^-j</c>.</summary>
    public double Unit { get; init; } = 1;

    /// <summary>The threshold for details on the finest level.</summary>
    public double Epsilon { get; init; } = 1e-4;

    /// <summary>The number of bounded derivatives that the solution should have; may be infinite.</summary>
    public double Regularity { get; init; }

    /// <summary>The neighbours on each side that a prediction uses: 1, 2 or 3.</summary>
    public int Stencil { get; init; } = 1;

    /// <summary>Where the collision evaluates the equilibria.</summary>
    public Collision Collision { get; init; }

    /// <summary>How often the mesh adapts, and how closely it follows the details.</summary>
    public Adapt Adapt { get; init; }

    /// <summary>The size of a finest cell.</summary>
    public double Dx => Math.ScaleB(Unit, -MaxLevel);

    /// <summary>The mesh of the reference scheme: the finest level alone.</summary>
    public MeshOptions ToUniform() => this with { MinLevel = MaxLevel };
}

/// <summary>How often the mesh adapts, and how closely it follows the details.</summary>
public enum Adapt
{
    /// <summary>Before each step, to the cell: the method as published.</summary>
    EveryStep,

    /// <summary>
    /// The fastest way to an error no larger: whole tiles, at an interval that follows the flow, and the uniform
    /// lattice while that is quicker and fits in memory. Faces may be asked for their values some steps ahead.
    /// </summary>
    Auto,
}

/// <summary>Where the collision evaluates the equilibria.</summary>
public enum Collision
{
    /// <summary>On each leaf's average.</summary>
    Leaves,

    /// <summary>On the reconstruction at the finest level, which costs as much as a uniform mesh.</summary>
    Reconstructed,
}
