namespace MrLbm.Generator.Emitting;

/// <summary>How operations are spelled for one type of number. Each text binds as tightly as a name.</summary>
internal interface IDialect
{
    string Input(int index);

    string Store(int index, string value);

    string Broadcast(string scalar);

    string Call(Operation function, string[] operands);

    /// <summary>a * b + c in one step, or null if the dialect has no such step.</summary>
    string? MultiplyAdd { get; }
}

/// <summary>Code on doubles, whose inputs are the parameters and then dx. A condition is 1 or 0.</summary>
internal sealed class ScalarDialect(int parameters, Func<int, string, string> store) : IDialect
{
    public string? MultiplyAdd => null;

    public string Input(int index) => index < parameters ? $"parameters[{index}]" : "dx";

    public string Store(int index, string value) => store(index, value);

    public string Broadcast(string scalar) => scalar;

    public string Call(Operation function, string[] operands) => function switch
    {
        Operation.If => $"({operands[0]} != 0 ? {operands[1]} : {operands[2]})",
        Operation.Less => Test("<", operands),
        Operation.LessOrEqual => Test("<=", operands),
        Operation.Equal => Test("==", operands),
        Operation.NotEqual => Test("!=", operands),
        Operation.And => $"Math.Min({operands[0]}, {operands[1]})",
        Operation.Or => $"Math.Max({operands[0]}, {operands[1]})",
        _ => $"Math.{VectorDialect.NameOf(function)}({string.Join(", ", operands)})",
    };

    private static string Test(string relation, string[] sides) => $"({sides[0]} {relation} {sides[1]} ? 1.0 : 0.0)";
}

/// <summary>Code on vectors. A condition is a mask.</summary>
/// <param name="vector">The class: Vector512, Vector256, Vector128 or Vector.</param>
/// <param name="load">The expression for a component of the input.</param>
/// <param name="store">The statement that gives a component of the output a value.</param>
/// <param name="laneFunctions">Collects the functions that the code calls and that are still to be written.</param>
internal sealed class VectorDialect(
    string vector, Func<int, string> load, Func<int, string, string> store, ISet<(string, Operation)> laneFunctions)
    : IDialect
{
    public string MultiplyAdd => $"{vector}.MultiplyAddEstimate";

    public static string NameOf(Operation function) => function switch
    {
        Operation.Power => "Pow",
        Operation.If => "ConditionalSelect",
        Operation.Less => "LessThan",
        Operation.LessOrEqual => "LessThanOrEqual",
        Operation.Equal or Operation.NotEqual => "Equals",
        Operation.And => "BitwiseAnd",
        Operation.Or => "BitwiseOr",
        _ => function.ToString(),
    };

    public string Input(int index) => load(index);

    public string Store(int index, string value) => store(index, value);

    public string Broadcast(string scalar) => $"{vector}.Create({scalar})";

    public string Call(Operation function, string[] operands)
    {
        var arguments = $"({string.Join(", ", operands)})";
        if (function is Operation.Sin or Operation.Cos or Operation.Tan or Operation.Exp or Operation.Log
            or Operation.Tanh or Operation.Power)
        {
            laneFunctions.Add((vector, function));
            return NameOf(function) + arguments;
        }

        // Vector differs from the others: it says SquareRoot, and compares doubles to longs unless given the type.
        var name = vector == "Vector" && function == Operation.Sqrt ? "SquareRoot" : NameOf(function);
        var typed = function is >= Operation.Less and <= Operation.NotEqual ? "<double>" : "";
        return $"{(function == Operation.NotEqual ? "~" : "")}{vector}.{name}{typed}{arguments}";
    }
}
