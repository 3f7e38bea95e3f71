using MrLbm.Generator.Lowering;

namespace MrLbm.Generator.Emitting;

/// <summary>Writes the statements of one kernel, and notes the constants that it needs with the other sign.</summary>
internal sealed class KernelWriter(CodeWriter code, IDialect dialect, ISet<int> negatedConstants)
{
    // What the code around and inside a kernel refers to.
    private static readonly string[] Taken =
    [
        "cells", "TCells", "constants", "parameters", "dx", "conserved", "populations", "fields",
        "rates", "k", "row", "lane", "input", "output", "_", "Math", "Unsafe", "Vector", "Vector128",
        "Vector256", "Vector512", "Sin", "Cos", "Tan", "Exp", "Log", "Tanh", "Pow",
        "CollideWithSources128", "CollideWithSources256", "CollideWithSources512",
    ];

    private readonly Dictionary<Value, string> variables = [];

    private enum Binding
    {
        Sum, Product, Unary,
    }

    public void Write(Kernel kernel)
    {
        // The user's names are given out first, so that a temporary never takes one.
        var identifiers = new Identifiers(Taken);
        var names = kernel.Statements.Where(statement => statement is { Output: null, Value.Label: not null })
            .ToDictionary(each => each.Value, each => identifiers.Claim(each.Value.Label!.Value.Name));
        var temporaries = 0;
        foreach (var (value, output) in kernel.Statements)
        {
            var text = Expression(value, Binding.Sum);
            if (output is { } index)
            {
                code.Line(dialect.Store(index, text));
            }
            else if (FormulaParser.IsName(text))
            {
                variables[value] = text;
            }
            else
            {
                variables[value] = names.TryGetValue(value, out var name)
                    ? name
                    : identifiers.Claim($"t{temporaries++}");
                var remark = value.Label?.Comment is { } comment ? " // " + comment : "";
                code.Line($"var {variables[value]} = {text};{remark}");
            }
        }
    }

    private string Expression(Value value, Binding context)
    {
        if (variables.TryGetValue(value, out var name))
            return name;

        var (text, binding) = value.Kind switch
        {
            ValueKind.Input or ValueKind.Reload => (dialect.Input(value.Index), Binding.Unary),
            ValueKind.Literal => (dialect.Broadcast(CodeWriter.Number(value.Number)), Binding.Unary),
            ValueKind.Constant => (dialect.Broadcast($"k.C{value.Index}"), Binding.Unary),
            ValueKind.Negate => ($"-{Expression(value.Operands[0], Binding.Unary)}", Binding.Product),
            ValueKind.Multiply => Infix(value, "*", Binding.Product),
            ValueKind.Divide => Infix(value, "/", Binding.Product),
            ValueKind.Add => Fused(value) ?? Infix(value, "+", Binding.Sum),
            ValueKind.Subtract => Fused(value) ?? Infix(value, "-", Binding.Sum),
            _ => (dialect.Call(value.Function, [.. value.Operands.Select(Argument)]), Binding.Unary),
        };
        return binding < context ? $"({text})" : text;
    }

    private string Argument(Value value) => Expression(value, Binding.Sum);

    private (string, Binding) Infix(Value value, string symbol, Binding binding) =>
        ($"{Expression(value.Operands[0], binding)} {symbol} {Expression(value.Operands[1], binding + 1)}", binding);

    private (string, Binding)? Fused(Value sum)
    {
        var (left, right) = (sum.Operands[0], sum.Operands[1]);
        if (dialect.MultiplyAdd is not { } call || !(IsBareProduct(right) || IsBareProduct(left)))
            return null;

        var (product, other) = IsBareProduct(right) ? (right, left) : (left, right);
        var subtracted = sum.Kind == ValueKind.Subtract ? right : null;
        var factor = product == subtracted ? Negated(product.Operands[0]) : Argument(product.Operands[0]);
        var addend = other == subtracted ? Negated(other) : Argument(other);
        return ($"{call}({factor}, {Argument(product.Operands[1])}, {addend})", Binding.Unary);
    }

    // The JIT spends an instruction on a change of sign, so numbers change theirs beforehand.
    private string Negated(Value value)
    {
        if (value.Kind == ValueKind.Literal)
            return dialect.Broadcast(CodeWriter.Number(-value.Number));
        if (value.Kind != ValueKind.Constant)
            return "-" + Expression(value, Binding.Unary);
        negatedConstants.Add(value.Index);
        return dialect.Broadcast($"k.MinusC{value.Index}");
    }

    private bool IsBareProduct(Value value) => value.Kind == ValueKind.Multiply && !variables.ContainsKey(value);
}
