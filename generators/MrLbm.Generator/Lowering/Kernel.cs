namespace MrLbm.Generator.Lowering;

/// <summary>A name for a value in the emitted code, with a formula that says what it is.</summary>
internal sealed record Label(Polynomial Value, string Name, string Meaning);

/// <summary>What a kernel computes, in exact terms.</summary>
/// <param name="Inputs">A symbol for each component of the input.</param>
/// <param name="Outputs">Each component of the output; null leaves one as it is.</param>
/// <param name="Labels">Names for values, in order of preference.</param>
internal sealed record KernelPlan(
    IReadOnlyList<Atom> Inputs, IReadOnlyList<Polynomial?> Outputs, IReadOnlyList<Label> Labels)
{
    /// <summary>Second symbols for the inputs, which are read again where they are used.</summary>
    public IReadOnlyList<Atom> Reloads { get; init; } = [];
}

/// <summary>A line of a kernel: it stores a value as an output, or else keeps it in a variable.</summary>
internal sealed record Statement(Value Value, int? Output);

/// <summary>Straight-line code, in the order in which it runs.</summary>
internal sealed record Kernel(IReadOnlyList<Statement> Statements, OperationCount Operations);

/// <summary>The operations per cell. A fused multiply-add is an addition and a multiplication.</summary>
/// <param name="Additions">Subtractions included.</param>
/// <param name="Multiplications">Those by constants included.</param>
/// <param name="Divisions">Reciprocals included.</param>
/// <param name="Others">Functions, comparisons, selections and changes of sign.</param>
internal readonly record struct OperationCount(int Additions, int Multiplications, int Divisions, int Others)
{
    public int Total => Additions + Multiplications + Divisions + Others;

    public static OperationCount Of(IEnumerable<Value> values)
    {
        var kinds = values.ToLookup(value => value.Kind);
        return new OperationCount(
            Count(ValueKind.Add) + Count(ValueKind.Subtract),
            Count(ValueKind.Multiply),
            Count(ValueKind.Divide),
            Count(ValueKind.Call) + Count(ValueKind.Negate));

        int Count(ValueKind kind) => kinds[kind].Count();
    }

    public override string ToString() =>
        $"{Total} operations (+ {Additions}, * {Multiplications}, / {Divisions}, other {Others})";
}
