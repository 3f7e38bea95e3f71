namespace MrLbm;

/// <summary>The points between two corners, those on its faces included. Axes that the scheme lacks are 0.</summary>
/// <param name="Min">The lowest coordinate along each axis.</param>
/// <param name="Max">The highest.</param>
public readonly record struct BoundingBox(Point Min, Point Max);
