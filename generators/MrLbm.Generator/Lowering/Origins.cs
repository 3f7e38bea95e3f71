namespace MrLbm.Generator.Lowering;

/// <summary>
/// Lets a collision work on the populations' distances from a state of rest, without ever adding the two. Each of its
/// variables then holds its value less an <i>origin</i>, which depends on that state and the parameters alone.
/// </summary>
/// <remarks>
/// A sum has the sum of its terms' origins, at no cost. A product or a quotient has theirs, at the cost of a few
/// operations, if it is about to cancel against something else. Everything else is computed from whole values, and has
/// no origin. Any choice gives the same result in exact arithmetic; this one keeps the digits of a slow flow.
/// </remarks>
internal sealed class Origins
{
    private readonly ValueTable table;
    private readonly RestSample sample;
    private readonly Dictionary<Value, Value> origins = [];

    /// <summary>Sums and products of populations, such as a density. Only these are near their origins.</summary>
    private readonly HashSet<Value> plain = [];

    /// <summary>The values whose distance from the origin must keep its digits.</summary>
    private readonly HashSet<Value> delicate;

    /// <param name="collision">The kernel.</param>
    /// <param name="table">Makes the origins, whose inputs are the populations at rest.</param>
    /// <param name="sample">Tells which of them are 0.</param>
    public Origins(Kernel collision, ValueTable table, RestSample sample)
    {
        (this.table, this.sample) = (table, sample);
        var outputs = collision.Statements.Where(each => each.Output is not null).Select(each => each.Value).ToList();
        var values = Scheduler.CountUses(outputs).Keys.OrderBy(value => value.Id).ToList();
        foreach (var value in values)
        {
            if (IsPlain(value))
                plain.Add(value);
        }

        // A first round gives all an origin, to see what cancels.
        delicate = [.. values];
        values.ForEach(Assign);
        delicate = [.. outputs, .. values.Where(value => value.IsSum && Of(value) is null)];
        for (var i = values.Count - 1; i >= 0; i--)
        {
            if (delicate.Contains(values[i]) && (values[i].IsSum || Of(values[i]) is not null))
                delicate.UnionWith(values[i].Operands);
        }

        origins.Clear();
        values.ForEach(Assign);
    }

    /// <summary>Null for a value that is whole.</summary>
    public Value? Of(Value value) => origins.TryGetValue(value, out var origin) ? origin : null;

    /// <summary>Whether the numbers that an operation adds, or divides by something, are part of its origin.</summary>
    public bool AbsorbsNumbers(Value value) =>
        value.IsSum ? delicate.Contains(value) : value.Kind == ValueKind.Divide && Of(value) is not null;

    /// <summary>What to add to a value that is stored as a population. Null if that is 0.</summary>
    public Value? ToPopulation(Value value, int population) =>
        UnlessZero(Sum(Of(value), table.Leaf(ValueKind.Input, population), ValueKind.Subtract));

    public Value Negated(Value origin) => table.Apply(ValueKind.Negate, origin);

    private bool IsPlain(Value value) => value.Kind switch
    {
        ValueKind.Input or ValueKind.Reload => true,
        ValueKind.Add or ValueKind.Subtract or ValueKind.Negate => value.Operands.All(plain.Contains),
        ValueKind.Multiply => value.Operands.All(factor => factor.IsNumber || plain.Contains(factor)),
        _ => false,
    };

    private void Assign(Value value)
    {
        if (UnlessZero(Find(value)) is { } origin)
            origins[value] = origin;
    }

    private Value? Find(Value value)
    {
        var (a, b) = (value.Operands.ElementAtOrDefault(0), value.Operands.ElementAtOrDefault(1));
        var isDelicate = delicate.Contains(value);
        return value.Kind switch
        {
            ValueKind.Input or ValueKind.Reload => table.Leaf(ValueKind.Input, value.Index),
            ValueKind.Negate => Sum(null, Of(a!), ValueKind.Subtract),
            ValueKind.Add or ValueKind.Subtract =>
                isDelicate ? Sum(OrNumber(a!), OrNumber(b!), value.Kind) : Sum(Of(a!), Of(b!), value.Kind),
            ValueKind.Multiply when isDelicate || a!.IsNumber || b!.IsNumber => Both(OrNumber(a!), OrNumber(b!)),
            ValueKind.Divide when isDelicate && plain.Contains(b!) => Both(OrNumber(a!), Of(b!)),
            _ => null,
        };

        Value? Both(Value? left, Value? right) =>
            left is null || right is null ? null : table.Apply(value.Kind, left, right);
    }

    private Value? OrNumber(Value value) => value.IsNumber ? table.Leaf(value.Kind, value.Number) : Of(value);

    private Value? Sum(Value? a, Value? b, ValueKind kind) =>
        b is null ? a : a is not null ? table.Apply(kind, a, b) : kind == ValueKind.Add ? b : Negated(b);

    private Value? UnlessZero(Value? origin) => origin is null || sample.IsZero(origin) ? null : origin;
}
