using System.ComponentModel;

namespace MrLbm.Kernels;

/// <summary>A scheme's kernels as a value, so that only the inner loops need to be generic over them.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class SchemeCode
{
    private SchemeCode()
    {
    }

    /// <summary>Wraps generated kernels.</summary>
    public static SchemeCode Of<TKernels>() where TKernels : struct, IKernels => new Typed<TKernels>();

    internal abstract TResult Accept<TResult>(IKernelsVisitor<TResult> visitor);

    private sealed class Typed<TKernels> : SchemeCode where TKernels : struct, IKernels
    {
        internal override TResult Accept<TResult>(IKernelsVisitor<TResult> visitor) => visitor.Visit<TKernels>();
    }
}

/// <summary>Recovers the type of the kernels inside a <see cref="SchemeCode"/>.</summary>
internal interface IKernelsVisitor<out TResult>
{
    TResult Visit<TKernels>() where TKernels : struct, IKernels;
}
