namespace MrLbm.Algebra;

/// <summary>An exact computation has grown past a limit.</summary>
public sealed class LimitException(string message) : Exception(message);
