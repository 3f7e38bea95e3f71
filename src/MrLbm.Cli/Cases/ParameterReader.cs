namespace MrLbm.Cli;

/// <summary>
/// Reads <c>[parameters]</c>, and adds the parameters and <c>dt</c> to the scope of all later tables.
/// </summary>
internal static class ParameterReader
{
    public static (IScheme? Scheme, double? Dt) Read(Section section, SchemeInfo? info, Scope scope)
    {
        scope.IsIncomplete = info is null;
        var parameters = info?.Parameters ?? [];
        var later = section.Entries.Select(pair => pair.Name).ToHashSet();
        var values = new Dictionary<string, double>();
        double? dt = null;
        if (later.Contains("lambda"))
            later.Add("dt");

        foreach (var parameter in parameters.Where(parameter => section.Optional(parameter.Name) is null))
            Set(parameter.Name, parameter.Default);
        foreach (var (name, entry) in section.Entries)
        {
            var value = scope.Number(entry, later);
            if (parameters.Any(parameter => parameter.Name == name))
                Set(name, value);
        }

        if (info is not null)
            section.Close($"a parameter of {info.Name}");
        return (info?.With(values), dt);

        void Set(string name, double? value)
        {
            scope.Define(name, value);
            if (value is null)
                section.Mistakes.Silence("parameters");
            else
                values[name] = value.Value;
            if (name == "lambda")
                scope.Define("dt", dt = value > 0 ? scope.ValueOf("dx") / value : null);
        }
    }
}
