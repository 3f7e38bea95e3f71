namespace MrLbm;

/// <summary>A simulation whose conserved moments come and go as the scheme's <typeparamref name="TState"/>.</summary>
public sealed class Simulation<TState> : Simulation where TState : struct
{
    private readonly IScheme<TState> scheme;

    internal Simulation(
        IScheme<TState> scheme, Setup setup, Func<Point, TState> initial, Func<BoundingBox, bool>? isConstant)
        : base(scheme, setup, Batched(scheme, initial), isConstant) => this.scheme = scheme;

    /// <summary>The integral of each conserved moment over the fluid.</summary>
    public TState Total() => scheme.ToState(Totals());

    /// <summary>The conserved moments at a point of the domain, interpolated on the finest level.</summary>
    public TState StateAt(Point point) => scheme.ToState(Sample(point).AsSpan(0, scheme.Describe().Conserved.Count));

    /// <summary>The error of each conserved moment, as <see cref="Errors.Against"/> measures it.</summary>
    /// <param name="exact">The exact state at <see cref="Simulation.Time"/>.</param>
    public TState ErrorAgainst(Func<Point, TState> exact) =>
        scheme.ToState(Errors.Against(this, Batched(scheme, exact)));

    private static StateFunction Batched(IScheme<TState> scheme, Func<Point, TState> initial) => (points, conserved) =>
    {
        Span<double> state = stackalloc double[conserved.Length / points.Count];
        for (var i = 0; i < points.Count; i++)
        {
            scheme.FromState(initial(points[i]), state);
            for (var moment = 0; moment < state.Length; moment++)
                conserved[moment * points.Count + i] = state[moment];
        }
    };
}
