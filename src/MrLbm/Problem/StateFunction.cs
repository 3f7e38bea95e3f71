namespace MrLbm;

/// <summary>Gives the conserved moments at many points at once. Several threads may call it together.</summary>
/// <param name="points">Centres of finest cells.</param>
/// <param name="conserved">Takes moment c of point i at <c>c * points.Count + i</c>.</param>
public delegate void StateFunction(Points points, Span<double> conserved);

/// <summary>Some points, one span per axis. Axes that the scheme lacks hold zeros.</summary>
public readonly ref struct Points(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z)
{
    /// <summary>The first coordinates.</summary>
    public ReadOnlySpan<double> X { get; } = x;

    /// <summary>The second coordinates.</summary>
    public ReadOnlySpan<double> Y { get; } = y;

    /// <summary>The third coordinates.</summary>
    public ReadOnlySpan<double> Z { get; } = z;

    /// <summary>The number of points.</summary>
    public int Count => X.Length;

    /// <summary>One of the points.</summary>
    public Point this[int index] => new(X[index], Y[index], Z[index]);
}
