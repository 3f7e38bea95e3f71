using System.ComponentModel;

namespace MrLbm;

/// <summary>A scheme with values for its parameters. The generator implements it for each declaration.</summary>
public interface IScheme
{
    /// <summary>What the declaration says.</summary>
    SchemeInfo Describe();

    /// <summary>The values of <see cref="SchemeInfo.Parameters"/>, in their order.</summary>
    double[] GetParameters();
}

/// <summary>A scheme whose conserved moments are the properties of <typeparamref name="TState"/>.</summary>
public interface IScheme<TState> : IScheme where TState : struct
{
    /// <summary>The state with these values of <see cref="SchemeInfo.Conserved"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    TState ToState(ReadOnlySpan<double> conserved);

    /// <summary>Writes a state in the order of <see cref="SchemeInfo.Conserved"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    void FromState(in TState state, Span<double> conserved);
}
