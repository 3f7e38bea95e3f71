using MrLbm.Generator.Lowering;

namespace MrLbm.Generator.Emitting;

/// <summary>Names the variables of a kernel that the user has no name for.</summary>
/// <remarks>
/// The JIT stops inlining in a method with some 900 variables, counting those of what it has inlined. So a long kernel
/// uses its variables again.
/// </remarks>
internal sealed class Temporaries
{
    private const int MostFresh = 100;

    private readonly Identifiers identifiers;
    private readonly Dictionary<Value, int> lastUses = [];
    private readonly List<(string Name, int LastUse)> declared = [];

    public Temporaries(Kernel kernel, Identifiers identifiers)
    {
        this.identifiers = identifiers;
        for (var line = 0; line < kernel.Statements.Count; line++)
        {
            var (value, output) = kernel.Statements[line];
            foreach (var used in output is null ? value.Operands : [value])
                NoteUse(used, line);
            if (output is null)
                lastUses[value] = line;
        }
    }

    /// <summary>The variable for the value of a statement, and whether that is the first to mention it.</summary>
    public (string Name, bool IsNew) For(Value value, int line)
    {
        var free = declared.Count < MostFresh ? -1 : declared.FindLastIndex(each => each.LastUse <= line);
        if (free >= 0)
        {
            declared[free] = (declared[free].Name, lastUses[value]);
            return (declared[free].Name, false);
        }

        declared.Add((identifiers.Claim($"t{declared.Count}"), lastUses[value]));
        return (declared[declared.Count - 1].Name, true);
    }

    private void NoteUse(Value value, int line)
    {
        if (lastUses.ContainsKey(value))
        {
            lastUses[value] = line;
            return;
        }

        foreach (var operand in value.Operands)
            NoteUse(operand, line);
    }
}
