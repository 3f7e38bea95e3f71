namespace MrLbm.Generator.Emitting;

/// <summary>How operations are spelled for one type of number. Each text binds as tightly as a name.</summary>
internal interface IDialect
{
    string Input(int index);

    string Store(int index, string value);

    string Literal(double number);

    /// <summary>A field of the constants, such as <c>k.C0</c>.</summary>
    string Constant(string field);

    string Call(Operation function, string[] operands);

    /// <summary>a * b + c in one step, or null if the dialect has no such step.</summary>
    string? MultiplyAdd { get; }
}

/// <summary>Code on doubles. A condition is 1 or 0.</summary>
internal sealed class ScalarDialect(Func<int, string> load, Func<int, string, string> store) : IDialect
{
    public string? MultiplyAdd => null;

    public string Input(int index) => load(index);

    public string Store(int index, string value) => store(index, value);

    public string Literal(double number) => CodeWriter.Number(number);

    public string Constant(string field) => field;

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
/// <param name="vector">The class: Vector for doubles; or Vector512, Vector256 or Vector128 for any TReal.</param>
/// <param name="load">The expression for a component of the input.</param>
/// <param name="store">The statement that gives a component of the output a value.</param>
/// <param name="constants">Takes the literals of generic code, whose constants are whole vectors.</param>
/// <param name="laneFunctions">Collects the functions that the code calls and that are still to be written.</param>
internal sealed class VectorDialect(
    string vector, Func<int, string> load, Func<int, string, string> store, ConstantTable constants,
    ISet<(string, Operation)> laneFunctions) : IDialect
{
    public string MultiplyAdd => IsGeneric(vector) ? "MultiplyAdd" : "Vector.MultiplyAddEstimate";

    public static bool IsGeneric(string vector) => vector != "Vector";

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

    public string Literal(double number) =>
        IsGeneric(vector) ? constants.Literal(number) : $"Vector.Create({CodeWriter.Number(number)})";

    public string Constant(string field) => IsGeneric(vector) ? field : $"Vector.Create({field})";

    public string Call(Operation function, string[] operands)
    {
        var arguments = $"({string.Join(", ", operands)})";
        if (function is Operation.Sin or Operation.Cos or Operation.Tan or Operation.Exp or Operation.Log
            or Operation.Tanh or Operation.Power)
        {
            laneFunctions.Add((vector, function));
            return NameOf(function) + arguments;
        }

        if (function == Operation.Floor && IsGeneric(vector))
            return "Floor" + arguments;

        // Vector differs from the others: it says SquareRoot, and compares doubles to longs unless given the type.
        var name = !IsGeneric(vector) && function == Operation.Sqrt ? "SquareRoot" : NameOf(function);
        var typed = !IsGeneric(vector) && function is >= Operation.Less and <= Operation.NotEqual ? "<double>" : "";
        return $"{(function == Operation.NotEqual ? "~" : "")}{vector}.{name}{typed}{arguments}";
    }
}
