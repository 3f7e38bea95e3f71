using MrLbm.Algebra;

namespace MrLbm.Cli;

/// <summary>
/// A formula with its names resolved and its constant parts computed. Formulas share the terms of helpers.
/// </summary>
internal sealed class Term
{
    private Term(Operation operation, double number, params Term[] operands) =>
        (Operation, Number, Operands) = (operation, number, operands);

    public static Term X { get; } = Input(0);

    public static Term Y { get; } = Input(1);

    public static Term Z { get; } = Input(2);

    public static Term Time { get; } = Input(3);

    public Operation Operation { get; }

    /// <summary>The value of a constant, or the index of an input.</summary>
    public double Number { get; }

    public Term[] Operands { get; }

    public static Term Constant(double value) => new(Operation.Constant, value);

    /// <summary>A column of a data file.</summary>
    public static Term Column(int index) => Input(FormulaProgram.FirstColumn + index);

    public static Term Of(Syntax syntax, IReadOnlyDictionary<string, Term> names)
    {
        Term[] operands = [.. syntax.Operands.Select(operand => Of(operand, names))];
        return syntax switch
        {
            NumberSyntax number => Constant(number.Value),
            NameSyntax name => names[name.Name],
            BinarySyntax binary => Apply(Enum.Parse<Operation>(binary.Operator.ToString()), operands),
            CallSyntax call => Apply(Enum.Parse<Operation>(call.Function.ToString()), operands),
            _ => Apply(Operation.Negate, operands),
        };
    }

    private static Term Input(int index) => new(Operation.Input, index);

    private static Term Apply(Operation operation, Term[] operands)
    {
        if (operation == Operation.Power && operands[1] is { Operation: Operation.Constant, Number: 2 })
            return Apply(Operation.Multiply, [operands[0], operands[0]]);
        return Array.TrueForAll(operands, operand => operand.Operation == Operation.Constant)
            ? Constant(Arithmetic.Apply(
                operation, operands[0].Number, operands[operands.Length / 2].Number, operands[^1].Number))
            : new(operation, 0, operands);
    }
}
