namespace MrLbm;

/// <summary>Marks a partial struct as a lattice Boltzmann scheme, which the generator checks and implements.</summary>
/// <param name="name">What a case file calls the scheme.</param>
// A class is allowed here so that the generator can say what is wrong with it, and offer the fix.
[AttributeUsage(AttributeTargets.Struct | AttributeTargets.Class, Inherited = false)]
public sealed class SchemeAttribute(string name) : Attribute
{
    /// <summary>What a case file calls the scheme.</summary>
    public string Name { get; } = name;
}
