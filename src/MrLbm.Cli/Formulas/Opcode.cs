namespace MrLbm.Cli;

/// <summary>The operators and the functions have the names that the parser gives them.</summary>
internal enum Opcode
{
    Constant, Input, Negate,
    Add, Subtract, Multiply, Divide, Power, Less, LessOrEqual, Greater, GreaterOrEqual, Equal, NotEqual, And, Or,
    Sin, Cos, Tan, Exp, Log, Sqrt, Abs, Sign, Tanh, Floor, Min, Max, If,
}
