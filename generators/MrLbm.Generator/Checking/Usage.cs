namespace MrLbm.Generator.Checking;

/// <summary>What a name stands for or, for a definition, the last of these that it uses.</summary>
internal enum NameKind
{
    Parameter, Conserved, Relaxed, Velocity,
}

/// <summary>A kind of formula, and the names that it may use beside parameters.</summary>
internal sealed record Usage(string Subject, params NameKind[] Allowed)
{
    public static Usage Moment { get; } = new("A moment", NameKind.Velocity);

    public static Usage Row { get; } = new("An entry of a row");

    public static Usage Equilibrium { get; } = new("An equilibrium", NameKind.Conserved);

    public static Usage Flux { get; } = new("A flux", NameKind.Conserved);

    public static Usage Source { get; } = new("A source", NameKind.Conserved);

    public static Usage Rate { get; } = new("A rate", NameKind.Conserved, NameKind.Relaxed);

    public static Usage Definition { get; } = new("A definition", NameKind.Conserved, NameKind.Relaxed);
}
