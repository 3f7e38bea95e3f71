namespace MrLbm.Generator.Lowering;

/// <summary>Cuts the operations into statements, and orders these so that few values are alive at once.</summary>
/// <remarks>
/// The order is depth first from each output, except that a statement runs as soon as it can if it is the last to use
/// some variable. So a - b follows a + b, and a result is stored when it is known.
/// </remarks>
internal sealed class Scheduler
{
    private const int OperationsPerLine = 3;

    // C# and the JIT would take minutes over a longer kernel.
    private const int MaxOperations = 8000;

    private readonly Dictionary<Value, Node> variables = [];
    private readonly List<Statement> order = [];

    public static Kernel Schedule(IReadOnlyList<Value?> outputs, int mostOperations = MaxOperations)
    {
        var uses = CountUses(outputs.OfType<Value>());
        if (uses.Keys.Count(value => !value.IsLeaf) > mostOperations)
            throw new LimitException($"A kernel has at most {mostOperations} operations.");

        var scheduler = new Scheduler();
        var sizes = new Dictionary<Value, int>();
        foreach (var value in uses.Keys.Where(value => !value.IsLeaf).OrderBy(value => value.Id))
        {
            // A product stays with the sum that uses it, so that the two are fused.
            var size = 1 + value.Operands.Sum(operand => sizes.TryGetValue(operand, out var inner) ? inner : 0);
            var full = size >= (value.Kind == ValueKind.Multiply ? 2 * OperationsPerLine : OperationsPerLine);
            if (uses[value] > 1 || value.Label is not null || full)
                scheduler.variables[value] = scheduler.Link(new Statement(value, null), value.Operands);
            else
                sizes[value] = size;
        }

        var stores = outputs.Select(
            (value, h) => value is null ? null : scheduler.Link(new Statement(value, h), [value]));
        foreach (var store in stores.OfType<Node>().ToList())
            scheduler.RunAfterNeeds(store);
        return new Kernel(scheduler.order, OperationCount.Of(uses.Keys));
    }

    /// <summary>All values that some outputs need, each with the number of its uses.</summary>
    public static Dictionary<Value, int> CountUses(IEnumerable<Value> outputs)
    {
        var uses = new Dictionary<Value, int>();
        for (var pending = new Stack<Value>(outputs); pending.Count > 0;)
        {
            var value = pending.Pop();
            uses[value] = uses.TryGetValue(value, out var count) ? count + 1 : 1;
            foreach (var operand in count == 0 ? value.Operands : [])
                pending.Push(operand);
        }

        return uses;
    }

    private Node Link(Statement statement, IEnumerable<Value> operands)
    {
        var node = new Node(statement, [.. operands.SelectMany(VariablesIn).Distinct()]);
        foreach (var need in node.Needs)
            need.Users.Add(node);
        return node;
    }

    private IEnumerable<Node> VariablesIn(Value value) =>
        variables.TryGetValue(value, out var node) ? [node] : value.Operands.SelectMany(VariablesIn);

    private void RunAfterNeeds(Node goal)
    {
        for (var path = new Stack<Node>([goal]); path.Count > 0;)
        {
            // The longest chain goes first: nothing else has to wait in a register while it runs.
            var missing = path.Peek().Needs.Where(need => !need.HasRun);
            if (missing.OrderByDescending(need => need.Depth).FirstOrDefault() is { } next)
                path.Push(next);
            else
                RunWithFollowers(path.Pop());
        }
    }

    private void RunWithFollowers(Node first)
    {
        for (var ready = new Stack<Node>([first]); ready.Count > 0;)
        {
            var node = ready.Pop();
            if (node.HasRun)
                continue;

            // A kernel may work in place, so a component is read before it is overwritten.
            if (node.Statement.Output is { } h && InputOf(h) is { HasRun: false } input)
                Run(input);

            Run(node);
            var followers = node.Needs.Where(need => need.Users.Count == 1)
                .Append(node).SelectMany(value => value.Users);
            foreach (var follower in followers.Where(IsWorthRunning).Reverse())
                ready.Push(follower);
        }
    }

    private Node? InputOf(int component) =>
        variables.FirstOrDefault(pair => pair.Key.Kind == ValueKind.Input && pair.Key.Index == component).Value;

    private static bool IsWorthRunning(Node node) =>
        node.Needs.All(need => need.HasRun) && node.Needs.Any(need => need.Users.Count == 1);

    private void Run(Node node)
    {
        node.HasRun = true;
        order.Add(node.Statement);
        foreach (var need in node.Needs)
            need.Users.Remove(node);
    }

    private sealed class Node(Statement statement, Node[] needs)
    {
        public Statement Statement { get; } = statement;

        public Node[] Needs { get; } = needs;

        public int Depth { get; } = 1 + needs.Select(need => need.Depth).DefaultIfEmpty().Max();

        /// <summary>Those that have not run yet.</summary>
        public List<Node> Users { get; } = [];

        public bool HasRun { get; set; }
    }
}
