namespace MrLbm.Benchmarks.Flows;

/// <summary>A result, what it is compared with, and whether it is near enough.</summary>
internal sealed record Figure(string Name, string Value, string Expected, bool Holds)
{
    /// <summary>The value with all its digits, if it is a number.</summary>
    public double? Number { get; init; }

    public static Figure Below(string name, double value, double limit) =>
        new(name, $"{value:G2}", $"below {limit:G2}", value < limit) { Number = value };

    public static Figure Between(string name, double value, double low, double high) =>
        new(name, $"{value:G4}", $"{low} to {high}", value >= low && value <= high) { Number = value };

    /// <summary>Within a share of the middle of a published interval.</summary>
    public static Figure Near(string name, double value, double low, double high, double share) => new(
        name,
        $"{value:G4}",
        $"{(low == high ? $"{low}" : $"{low} to {high}")}, within {100 * share:G3} %",
        Math.Abs(value / ((low + high) / 2) - 1) <= share)
    { Number = value };
}
