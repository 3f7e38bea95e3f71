namespace MrLbm;

/// <summary>A row of the moment matrix that the collision keeps: an unknown of the PDE.</summary>
/// <param name="name">Its name in formulas and in the output.</param>
/// <param name="moment">A polynomial in X, Y and Z, or the row itself: <c>"[lambda, -lambda]"</c>.</param>
[AttributeUsage(AttributeTargets.Struct | AttributeTargets.Class, AllowMultiple = true, Inherited = false)]
public sealed class ConservedAttribute(string name, string moment) : Attribute
{
    /// <summary>Its name in formulas and in the output.</summary>
    public string Name { get; } = name;

    /// <summary>A polynomial in X, Y and Z, or the row itself.</summary>
    public string Moment { get; } = moment;

    /// <summary>The block of a vectorial scheme that it belongs to.</summary>
    public int Block { get; set; }

    /// <summary>The component of the momentum that it is: 0, 1 or 2. A moment X, Y or Z implies it.</summary>
    public int Axis { get; set; } = -1;

    /// <summary>The flux of the PDE, one formula per axis between commas. The scheme is checked against it.</summary>
    public string? Flux { get; set; }

    /// <summary>The right-hand side of the PDE.</summary>
    public string? Source { get; set; }
}
