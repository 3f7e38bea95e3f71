namespace MrLbm;

/// <summary>A checkpoint is whole, but belongs to another scheme, setup or format.</summary>
public sealed class CheckpointException : Exception
{
    internal CheckpointException(string message)
        : base(message)
    {
    }
}
