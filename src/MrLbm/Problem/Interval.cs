namespace MrLbm;

/// <summary>The numbers from one to another, both included. An end that is NaN says that nothing is known.</summary>
/// <param name="Min">No value is lower.</param>
/// <param name="Max">No value is higher.</param>
public readonly record struct Interval(double Min, double Max);
