namespace MrLbm.Exact;

/// <summary>A point of a graph, and the speed of its characteristic.</summary>
internal readonly record struct Node(double X, double U, double Speed);

/// <summary>
/// The graph of the initial state of a scalar law, as a polygon along which both u and its speed are linear to within
/// a tolerance. A jump is a vertical stretch of it, from which a fan or a shock grows like any other.
/// </summary>
internal sealed class InitialGraph
{
    private const int FirstPieces = 1 << 13;
    private const int MostNodes = 1 << 22;
    private const int Halvings = 38;
    private const double Tolerance = 1e-9;

    private readonly Func<double, double> speed, initial;
    private readonly List<Node> nodes = [];
    private readonly double valueTolerance, speedTolerance;

    /// <exception cref="SetupException">The state or its speed is not finite, or is too rough to follow.</exception>
    public InitialGraph(Func<double, double> speed, Func<double, double> initial, Axis axis)
    {
        (this.speed, this.initial) = (speed, initial);
        var first = Enumerable.Range(0, FirstPieces + 1)
            .Select(index => At(axis.Min + (axis.Max - axis.Min) * index / FirstPieces)).ToArray();
        valueTolerance = Tolerance * first.Max(node => Math.Abs(node.U));
        speedTolerance = Tolerance * first.Max(node => Math.Abs(node.Speed));

        nodes.Add(first[0]);
        foreach (var node in first[1..])
            DrawTo(node, Halvings);
        if (axis.MinFace == Face.Periodic)
            DrawTo(first[0] with { X = nodes[^1].X }, Halvings);

        var byValue = nodes.OrderBy(node => node.U).Select(node => node.Speed).ToArray();
        var changes = byValue.Zip(byValue.Skip(1), (lower, higher) => higher - lower).ToArray();
        var rise = changes.Sum(change => Math.Max(change, 0));
        var fall = rise - changes.Sum();
        Curvature = fall <= speedTolerance ? 1 : rise <= speedTolerance ? -1 : 0;
    }

    public IReadOnlyList<Node> Nodes => nodes;

    /// <summary>1 if the flux is convex over the values of u, -1 if it is concave, and otherwise 0.</summary>
    public int Curvature { get; }

    private void DrawTo(Node end, int halvings)
    {
        var start = nodes[^1];
        if (halvings == 0 && start.X != end.X)
        {
            // What is not straight on so short a piece is a jump.
            DrawTo(end with { X = start.X }, Halvings);
        }
        else if (halvings > 0 && !(IsStraight(start, end, 0.5) && IsStraight(start, end, 0.3)))
        {
            DrawTo(Between(start, end, 0.5), halvings - 1);
            DrawTo(end, halvings - 1);
            return;
        }

        if (nodes.Count == MostNodes)
            throw Problem("exact.solver", $"the initial state is too rough for {MostNodes} characteristics.");
        nodes.Add(end);
    }

    private bool IsStraight(Node start, Node end, double share) => Between(start, end, share) is var node
        && Math.Abs(node.U - double.Lerp(start.U, end.U, share)) <= valueTolerance
        && Math.Abs(node.Speed - double.Lerp(start.Speed, end.Speed, share)) <= speedTolerance;

    private Node Between(Node start, Node end, double share) => start.X == end.X
        ? At(start.X, double.Lerp(start.U, end.U, share))
        : At(start.X + share * (end.X - start.X));

    private Node At(double x) => At(x, initial(x));

    private Node At(double x, double u) =>
        !double.IsFinite(u) ? throw Problem("exact.solver", $"the initial state is {u} at x = {x:G6}. Make it finite.")
        : speed(u) is var value && double.IsFinite(value) ? new(x, u, value)
        : throw Problem("exact.speed", $"it is {value} for the state {u:G6}. It must be finite.");

    private static SetupException Problem(string key, FormattableString message) =>
        new(new SetupProblem(key, FormattableString.Invariant(message)));
}
