namespace MrLbm;

/// <summary>A number that is set at run time. It becomes a property of the scheme.</summary>
/// <param name="name">Its name in formulas. <c>lambda</c> sets the default of the lattice velocity.</param>
/// <param name="default">Its value unless it is set.</param>
[AttributeUsage(AttributeTargets.Struct | AttributeTargets.Class, AllowMultiple = true, Inherited = false)]
public sealed class ParameterAttribute(string name, double @default) : Attribute
{
    /// <summary>Its name in formulas.</summary>
    public string Name { get; } = name;

    /// <summary>Its value unless it is set.</summary>
    public double Default { get; } = @default;
}
