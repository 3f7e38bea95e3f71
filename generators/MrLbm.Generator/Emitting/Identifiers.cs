using Microsoft.CodeAnalysis.CSharp;

namespace MrLbm.Generator.Emitting;

/// <summary>Gives out C# names that clash neither with each other nor with those that are taken.</summary>
internal sealed class Identifiers(IEnumerable<string> taken)
{
    private readonly HashSet<string> used = [.. taken];

    /// <summary>The name itself if it is free, or else with a suffix.</summary>
    public string Claim(string name, string suffix = "_")
    {
        while (!used.Add(name))
            name += suffix;
        return SyntaxFacts.GetKeywordKind(name) == SyntaxKind.None ? name : "@" + name;
    }

    /// <summary>Names of properties: s_rho is SRho. Names that would become equal keep their spelling.</summary>
    public List<string> ClaimProperties(IReadOnlyList<string> names)
    {
        var alike = names.ToLookup(PascalCase);
        return [.. names.Select(name => Claim(alike[PascalCase(name)].Count() > 1 ? name : PascalCase(name), "Value"))];
    }

    private static string PascalCase(string name)
    {
        var joined = string.Concat(name.Split(['_'], StringSplitOptions.RemoveEmptyEntries)
            .Select(word => char.ToUpperInvariant(word[0]) + word[1..]));
        return SyntaxFacts.IsValidIdentifier(joined) ? joined : name;
    }
}
