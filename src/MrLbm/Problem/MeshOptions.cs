namespace MrLbm;

/// <summary>The levels of the mesh, and how it adapts. Equal levels give the uniform reference scheme.</summary>
/// <param name="MinLevel">The coarsest level.</param>
/// <param name="MaxLevel">The finest level: the lattice of the reference scheme.</param>
public sealed record MeshOptions(int MinLevel, int MaxLevel)
{
    private readonly double? epsilon;
    private readonly Adapt? adapt;

    /// <summary>A cell of level j has the size <c>Unit * 2^-j</c>.</summary>
    public double Unit { get; init; } = 1;

    /// <summary>
    /// The mean distance to the uniform run that is accepted, as a share of each conserved moment's range. It takes
    /// the place of <see cref="Epsilon"/>.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>
    /// Without a <see cref="Tolerance"/>: the threshold for details on the finest level, in the units of the
    /// populations. 1e-4 by default.
    /// </summary>
    public double Epsilon { get => epsilon ?? 1e-4; init => epsilon = value; }

    /// <summary>The number of bounded derivatives that the solution should have; may be infinite.</summary>
    public double Regularity { get; init; }

    /// <summary>The neighbours on each side that a prediction uses: 1, 2 or 3.</summary>
    public int Stencil { get; init; } = 1;

    /// <summary>Where the collision evaluates the equilibria.</summary>
    public Collision Collision { get; init; }

    /// <summary>
    /// How often the mesh adapts, and how closely it follows the details. By default <see cref="Adapt.Auto"/> with a
    /// <see cref="Tolerance"/>, and else <see cref="Adapt.EveryStep"/>.
    /// </summary>
    public Adapt Adapt { get => adapt ?? (Tolerance is null ? Adapt.EveryStep : Adapt.Auto); init => adapt = value; }

    /// <summary>How the populations are stored and stepped. All that is read from them is in double.</summary>
    public Precision Precision { get; init; }

    /// <summary>The size of a finest cell.</summary>
    public double Dx => Math.ScaleB(Unit, -MaxLevel);

    internal bool HasEpsilon => epsilon is not null;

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

/// <summary>How the populations are stored and stepped.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1720", Justification = "The field's own words.")]
public enum Precision
{
    /// <summary>With 16 digits.</summary>
    Double,

    /// <summary>In half the memory, with 7 digits of their distance from a state of rest.</summary>
    Single,
}

/// <summary>Where the collision evaluates the equilibria.</summary>
public enum Collision
{
    /// <summary>On each leaf's average.</summary>
    Leaves,

    /// <summary>On the reconstruction at the finest level, which costs as much as a uniform mesh.</summary>
    Reconstructed,
}
