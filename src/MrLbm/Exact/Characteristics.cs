namespace MrLbm.Exact;

/// <summary>The solution of a scalar law at one time: each point of the initial graph has moved at its speed.</summary>
/// <remarks>
/// Where the graph has folded over, the branch with the least area <c>∫ u dx</c> before it is the solution, or the
/// one with the most for a concave flux. That is the formula of Lax and Oleinik, and puts shocks by equal areas.
/// </remarks>
internal sealed class Characteristics
{
    private readonly InitialGraph graph;
    private readonly double[] places, areas;
    private readonly double? period;
    private readonly double lowest, highest;

    // The stretches of nodes along which the graph runs forwards.
    private readonly List<(int First, int Last)> branches = [];

    /// <exception cref="SetupException">There is a shock, and the flux is neither convex nor concave.</exception>
    public Characteristics(InitialGraph graph, Axis axis, double time)
    {
        (this.graph, period) = (graph, axis.MinFace == Face.Periodic ? axis.Max - axis.Min : null);
        var nodes = graph.Nodes;
        (places, areas) = (new double[nodes.Count], new double[nodes.Count]);
        places[0] = nodes[0].X + time * nodes[0].Speed;
        var (first, folded) = (0, 0.0);
        for (var index = 1; index < nodes.Count; index++)
        {
            places[index] = nodes[index].X + time * nodes[index].Speed;
            var width = places[index] - places[index - 1];
            areas[index] = areas[index - 1] + width * (nodes[index].U + nodes[index - 1].U) / 2;
            if (width >= 0)
                continue;
            if (first < index - 1)
                branches.Add((first, index - 1));
            (first, folded) = (index, folded - width);
        }

        branches.Add((first, nodes.Count - 1));
        (lowest, highest) = (places.Min(), places.Max());
        if (graph.Curvature == 0 && folded > 1e-9 * (axis.Max - axis.Min))
        {
            throw new SetupException(new SetupProblem("exact.speed", FormattableString.Invariant(
                $"characteristics have crossed by t = {time:G6}, and the speed is not monotonic. End earlier.")));
        }
    }

    public void Evaluate(Points points, Span<double> conserved)
    {
        for (var index = 0; index < points.Count; index++)
            conserved[index] = At(points.X[index]);
    }

    private double At(double x)
    {
        var best = (Area: double.PositiveInfinity, U: double.NaN);
        if (period is { } length)
        {
            // The slack closes the gap that round-off may leave between the two ends of a period.
            var (fewest, most) = ((lowest - x) / length - 1e-12, (highest - x) / length + 1e-12);
            for (var turns = Math.Ceiling(fewest); turns <= most; turns++)
                SearchBranches(Math.Clamp(x + turns * length, lowest, highest), turns * areas[^1]);
            return best.U;
        }

        SearchBranches(x, 0);
        if (x <= places[0])
            Offer(0, x, graph.Nodes[0].U, 0);
        if (x >= places[^1])
            Offer(places.Length - 1, x, graph.Nodes[^1].U, 0);
        return best.U;

        void SearchBranches(double place, double areaOfTurns)
        {
            foreach (var (first, last) in branches)
            {
                if (place < places[first] || place > places[last])
                    continue;
                var found = Array.BinarySearch(places, first, last - first + 1, place);
                var node = found >= 0 ? found : ~found - 1;
                var u = found >= 0 ? graph.Nodes[node].U : double.Lerp(graph.Nodes[node].U, graph.Nodes[node + 1].U,
                    (place - places[node]) / (places[node + 1] - places[node]));
                Offer(node, place, u, areaOfTurns);
            }
        }

        void Offer(int node, double place, double u, double areaOfTurns)
        {
            var area = areas[node] + (place - places[node]) * (graph.Nodes[node].U + u) / 2 - areaOfTurns;
            if ((graph.Curvature < 0 ? -area : area) is var signed && signed < best.Area)
                best = (signed, u);
        }
    }
}
