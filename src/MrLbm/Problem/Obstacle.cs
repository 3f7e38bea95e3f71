namespace MrLbm;

/// <summary>A solid at rest in the flow.</summary>
/// <param name="Name">What output and messages call it.</param>
/// <param name="Shape">Negative inside the solid. Several threads may call it together.</param>
public sealed record Obstacle(string Name, Func<Point, double> Shape);
