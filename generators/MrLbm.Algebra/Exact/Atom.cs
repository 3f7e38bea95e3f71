namespace MrLbm.Algebra;

/// <summary>What a value depends on. Each kind may also depend on those before it.</summary>
public enum Dependence
{
    Constant,

    /// <summary>Symbols that are known to be positive, so that dividing by them is safe.</summary>
    Scale,
    Parameter,
    State,
}

/// <summary>What an atom is. Those from <c>Less</c> on are conditions: only <c>If</c> and logic use them.</summary>
public enum Operation
{
    Symbol, Group, Pi, Sin, Cos, Tan, Exp, Log, Sqrt, Abs, Sign, Tanh, Floor, Min, Max, If, Power,
    Less, LessOrEqual, Equal, NotEqual, And, Or,
}

/// <summary>
/// What polynomials treat as a variable: a symbol, a call, or a group, which is a sum that is not multiplied out.
/// <see cref="Symbolics"/> makes each atom once, so equal atoms are the same object.
/// </summary>
public sealed class Atom
{
    internal Atom(int id, Operation operation, string name, Dependence dependence, Polynomial[] operands) =>
        (Id, Operation, Name, Dependence, Operands) = (id, operation, name, dependence, operands);

    /// <summary>The order of creation: an atom comes after all that it is made of.</summary>
    public int Id { get; }

    public Operation Operation { get; }

    public string Name { get; }

    public Dependence Dependence { get; }

    public IReadOnlyList<Polynomial> Operands { get; }

    public bool IsScale => Operation == Operation.Symbol && Dependence == Dependence.Scale;

    public bool IsState => Dependence == Dependence.State;

    public bool IsCondition => Operation >= Operation.Less;

    /// <summary>
    /// The atoms in these polynomials at any depth, each after its parts. Passes loop over this list instead of
    /// recursing, so a long chain of definitions costs neither stack nor repeated visits.
    /// </summary>
    public static List<Atom> Within(IEnumerable<Polynomial> roots, Func<Atom, bool>? skip = null)
    {
        var found = new HashSet<Atom>();
        var pending = new Stack<Polynomial>(roots);
        while (pending.Count > 0)
        {
            foreach (var atom in pending.Pop().Atoms)
            {
                if (skip?.Invoke(atom) == true || !found.Add(atom))
                    continue;
                foreach (var operand in atom.Operands)
                    pending.Push(operand);
            }
        }

        return [.. found.OrderBy(atom => atom.Id)];
    }

    public override int GetHashCode() => Id;
}
