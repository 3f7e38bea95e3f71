namespace MrLbm.Generator.Checking;

/// <summary>The usual sets of velocities: at rest first, then by rising speed.</summary>
internal static class NamedVelocities
{
    private const string Axes2 = "(1,0), (0,1), (-1,0), (0,-1)";
    private const string Corners2 = "(1,1), (-1,1), (-1,-1), (1,-1)";
    private const string Axes3 = "(0,0,1), (0,0,-1), (0,1,0), (0,-1,0), (1,0,0), (-1,0,0)";

    private const string Edges3 = "(0,1,1), (0,1,-1), (0,-1,1), (0,-1,-1), (1,0,1), (1,0,-1), (-1,0,1), (-1,0,-1), "
        + "(1,1,0), (1,-1,0), (-1,1,0), (-1,-1,0)";

    private const string Corners3 =
        "(1,1,1), (1,1,-1), (1,-1,1), (1,-1,-1), (-1,1,1), (-1,1,-1), (-1,-1,1), (-1,-1,-1)";

    public static IReadOnlyDictionary<string, string> Sets { get; } = new Dictionary<string, string>
    {
        ["D1Q2"] = "1, -1",
        ["D1Q3"] = "0, 1, -1",
        ["D1Q5"] = "0, 1, -1, 2, -2",
        ["D2Q4"] = Axes2,
        ["D2Q5"] = $"(0,0), {Axes2}",
        ["D2Q9"] = $"(0,0), {Axes2}, {Corners2}",
        ["D2Q13"] = $"(0,0), {Axes2}, {Corners2}, (2,0), (0,2), (-2,0), (0,-2)",
        ["D3Q6"] = Axes3,
        ["D3Q7"] = $"(0,0,0), {Axes3}",
        ["D3Q15"] = $"(0,0,0), {Axes3}, {Corners3}",
        ["D3Q19"] = $"(0,0,0), {Axes3}, {Edges3}",
        ["D3Q27"] = $"(0,0,0), {Axes3}, {Edges3}, {Corners3}",
    };
}
