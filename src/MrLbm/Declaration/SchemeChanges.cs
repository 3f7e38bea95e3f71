namespace MrLbm.Declaration;

internal static class SchemeChanges
{
    public static Dictionary<string, double> ParametersByName(this IScheme scheme) =>
        scheme.Describe().Parameters.Select(parameter => parameter.Name).Zip(scheme.GetParameters()).ToDictionary();

    /// <summary>The same scheme, but for one parameter.</summary>
    public static IScheme Changed(this IScheme scheme, string name, double value)
    {
        var values = scheme.ParametersByName();
        values[name] = value;
        return scheme.Describe().With(values);
    }
}
