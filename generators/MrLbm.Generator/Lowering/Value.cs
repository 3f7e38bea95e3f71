namespace MrLbm.Generator.Lowering;

internal enum ValueKind
{
    /// <summary>A component of the kernel's input, read once into a variable.</summary>
    Input,

    /// <summary>A component read where it is used, which frees a register in between.</summary>
    Reload,
    Literal,

    /// <summary>An entry of what <c>Prepare</c> computed.</summary>
    Constant,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Call,
}

/// <summary>One floating-point operation of a kernel, or a leaf.</summary>
internal sealed class Value(int id, ValueKind kind, Value[] operands)
{
    /// <summary>The order of creation: a value comes after its operands.</summary>
    public int Id { get; } = id;

    public ValueKind Kind { get; } = kind;

    public IReadOnlyList<Value> Operands { get; } = operands;

    /// <summary>The number of a literal, or the index of an input or a constant.</summary>
    public double Number { get; init; }

    public Operation Function { get; init; }

    public int Index => (int)Number;

    /// <summary>What the user calls this value, and a comment on it.</summary>
    public (string Name, string? Comment)? Label { get; set; }

    /// <summary>Whether it is written out at each use.</summary>
    public bool IsLeaf => Kind is ValueKind.Reload or ValueKind.Literal or ValueKind.Constant;

    /// <summary>Whether it is the same in all cells.</summary>
    public bool IsNumber => Kind is ValueKind.Literal or ValueKind.Constant;

    public bool IsSum => Kind is ValueKind.Add or ValueKind.Subtract;

    public bool IsCondition => Kind == ValueKind.Call && Function >= Operation.Less;
}

/// <summary>Makes each value once, so that equal operations are shared.</summary>
internal sealed class ValueTable
{
    private readonly Dictionary<(ValueKind, double, Operation, Value?, Value?, Value?), Value> known = [];

    public Value Leaf(ValueKind kind, double number) => Intern(kind, number, default, []);

    public Value Call(Operation function, params Value[] operands) => Intern(ValueKind.Call, 0, function, operands);

    public Value Apply(ValueKind kind, params Value[] operands) => Intern(kind, 0, default,
        kind is ValueKind.Add or ValueKind.Multiply
            ? [.. operands.OrderBy(v => !v.IsLeaf).ThenBy(v => v.Id)]
            : operands);

    private Value Intern(ValueKind kind, double number, Operation function, Value[] operands)
    {
        var key = (kind, number, function,
            operands.ElementAtOrDefault(0), operands.ElementAtOrDefault(1), operands.ElementAtOrDefault(2));
        return known.TryGetValue(key, out var value)
            ? value
            : known[key] = new Value(known.Count, kind, operands) { Number = number, Function = function };
    }
}
