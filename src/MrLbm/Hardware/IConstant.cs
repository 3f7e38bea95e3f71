namespace MrLbm.Hardware;

/// <summary>A number as a type: generic code is compiled once for each, without the branches not taken.</summary>
/// <remarks>Branch with <c>typeof</c>. The JIT settles that first, so a dead branch costs no inlining.</remarks>
internal interface IConstant
{
    static abstract int Value { get; }
}

internal readonly struct Zero : IConstant
{
    public static int Value => 0;
}

internal readonly struct One : IConstant
{
    public static int Value => 1;
}

internal readonly struct Two : IConstant
{
    public static int Value => 2;
}

internal readonly struct Three : IConstant
{
    public static int Value => 3;
}
