namespace MrLbm.Algebra;

/// <summary>A fault in a formula, and the characters that hold it.</summary>
public sealed class FormulaException(FormulaFault fault, TextRange range, string message) : Exception(message)
{
    public FormulaFault Fault { get; } = fault;

    public TextRange Range { get; } = range;
}

public enum FormulaFault
{
    Syntax,
    UnknownFunction,
    Limit,
}
