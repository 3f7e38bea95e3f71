using MrLbm.Generator.Lowering;

namespace MrLbm.Generator.Emitting;

/// <summary>Writes the statements of one kernel.</summary>
/// <param name="code">Takes them.</param>
/// <param name="dialect">Spells them.</param>
/// <param name="constants">Notes the constants that they need.</param>
/// <param name="origins">Those of a collision. Other kernels work on whole values.</param>
internal sealed class KernelWriter(CodeWriter code, IDialect dialect, ConstantTable constants, Origins? origins = null)
{
    // What the code around and inside a kernel refers to.
    private static readonly string[] Taken =
    [
        "cells", "TCells", "constants", "parameters", "dx", "conserved", "populations", "fields",
        "rates", "k", "row", "lane", "input", "output", "_", "Math", "Unsafe", "Vector", "Vector128",
        "Vector256", "Vector512", "Sin", "Cos", "Tan", "Exp", "Log", "Tanh", "Pow",
        "CollideWithSources128", "CollideWithSources256", "CollideWithSources512", "TReal", "rest", "MultiplyAdd",
        "Whole", "Product", "Quotient", "Floor",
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
        var temporaries = new Temporaries(kernel, identifiers);
        for (var line = 0; line < kernel.Statements.Count; line++)
        {
            var (value, output) = kernel.Statements[line];
            var text = Expression(value, Binding.Sum);
            if (output is { } index)
            {
                var stored = origins?.ToPopulation(value, index) is { } rest ? Plus(text, rest) : text;
                code.Line(dialect.Store(index, stored));
            }
            else if (FormulaParser.IsName(text))
            {
                variables[value] = text;
            }
            else
            {
                (variables[value], var isNew) =
                    names.TryGetValue(value, out var name) ? (name, true) : temporaries.For(value, line);
                var remark = value.Label?.Comment is { } comment ? " // " + comment : "";
                code.Line($"{(isNew ? "var " : "")}{variables[value]} = {text};{remark}");
            }
        }
    }

    /// <summary>A value less its origin.</summary>
    private string Expression(Value value, Binding context)
    {
        if (variables.TryGetValue(value, out var name))
            return name;
        var (text, binding) = value.Kind switch
        {
            ValueKind.Input or ValueKind.Reload => (dialect.Input(value.Index), Binding.Unary),
            ValueKind.Literal => (dialect.Literal(value.Number), Binding.Unary),
            ValueKind.Constant => (dialect.Constant($"k.C{value.Index}"), Binding.Unary),
            ValueKind.Negate => ($"-{Expression(value.Operands[0], Binding.Unary)}", Binding.Product),
            ValueKind.Multiply or ValueKind.Divide when NeedsOrigins(value) => (WithOrigins(value), Binding.Unary),
            ValueKind.Multiply => Infix(value, "*", Binding.Product),
            ValueKind.Divide => Infix(value, "/", Binding.Product),
            ValueKind.Add => Fused(value) ?? Infix(value, "+", Binding.Sum),
            ValueKind.Subtract => Fused(value) ?? Infix(value, "-", Binding.Sum),
            _ => (dialect.Call(value.Function, [.. value.Operands.Select(Argument)]), Binding.Unary),
        };
        return binding < context ? $"({text})" : text;

        string Argument(Value operand) => Operand(value, operand);
    }

    /// <summary>An operand as its operation needs it: whole, or less its origin.</summary>
    private string Operand(Value parent, Value value, Binding context = Binding.Sum, bool negates = false)
    {
        if (value.IsNumber)
        {
            // The JIT spends an instruction on a change of sign, so numbers change theirs beforehand.
            var number = !negates ? Expression(value, context)
                : value.Kind == ValueKind.Literal ? dialect.Literal(-value.Number)
                : dialect.Constant(constants.Negated(value.Index));
            return origins?.AbsorbsNumbers(parent) == true ? constants.Remainder(number) : number;
        }

        var text = origins?.Of(value) is { } origin && !parent.IsSum && origins.Of(parent) is null
            ? Plus(Expression(value, Binding.Sum), origin)
            : Expression(value, negates ? Binding.Unary : context);
        return negates ? "-" + text : text;
    }

    private string Plus(string text, Value origin) => $"Whole({text}, {constants.Origin(origin)})";

    private (string, Binding) Infix(Value value, string symbol, Binding binding) => (
        $"{Operand(value, value.Operands[0], binding)} {symbol} {Operand(value, value.Operands[1], binding + 1)}",
        binding);

    private (string, Binding)? Fused(Value sum)
    {
        var (left, right) = (sum.Operands[0], sum.Operands[1]);
        if (dialect.MultiplyAdd is not { } call || !(IsBareProduct(right) || IsBareProduct(left)))
            return null;
        var (product, other) = IsBareProduct(right) ? (right, left) : (left, right);
        var subtracted = sum.Kind == ValueKind.Subtract ? right : null;
        var factors = Factors(product, negates: product == subtracted);
        return ($"{call}({factors}, {Operand(sum, other, negates: other == subtracted)})", Binding.Unary);
    }

    /// <summary>Whether the distance of a product or a quotient from its origin is not that of the distances.</summary>
    private bool NeedsOrigins(Value value) =>
        origins?.Of(value) is not null
        && (value.Kind == ValueKind.Divide || !value.Operands.Any(each => each.IsNumber));

    private string WithOrigins(Value value)
    {
        if (value.Kind == ValueKind.Multiply)
            return $"Product({Factors(value, negates: false)})";
        var (dividend, divisor) = (value.Operands[0], value.Operands[1]);
        return $"Quotient({Operand(value, dividend)}, {Operand(value, divisor)}, "
            + $"{constants.Origin(origins!.Of(divisor)!)}, {constants.Origin(origins.Of(value)!)})";
    }

    private string Factors(Value product, bool negates)
    {
        var (a, b) = (product.Operands[0], product.Operands[1]);
        var (first, second) = (Operand(product, a, negates: negates), Operand(product, b));
        if (!NeedsOrigins(product))
            return $"{first}, {second}";
        var ofFirst = negates ? origins!.Negated(origins.Of(a)!) : origins!.Of(a)!;
        return $"{first}, {constants.Origin(ofFirst)}, {second}, {constants.Origin(origins.Of(b)!)}";
    }

    private bool IsBareProduct(Value value) => value.Kind == ValueKind.Multiply && !variables.ContainsKey(value);
}
