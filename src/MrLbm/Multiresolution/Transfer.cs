using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;

namespace MrLbm.Multiresolution;

/// <summary>The three operators between a tile and its children. Each acts below some of its cells.</summary>
internal abstract unsafe class Transfer(nint rowSize)
{
    /// <summary>Where each population lies in a row.</summary>
    protected nint[] AllOffsets { get; } =
        [.. Enumerable.Range(0, (int)rowSize / Row.Length).Select(population => population * Row.Length)];

    public static Transfer Create<T, TReal>(Tiling tiling, int stencil)
        where T : struct, ILanes<T, TReal> where TReal : unmanaged => tiling.Grid.Dimension switch
        {
            1 => Create<T, TReal, One>(tiling, stencil),
            2 => Create<T, TReal, Two>(tiling, stencil),
            _ => Create<T, TReal, Three>(tiling, stencil),
        };

    /// <summary>Sets the parents to the average of their children: the paper's Definition 3.1.</summary>
    public void Project(byte* tile, ulong parents, in ChildData children, Lookahead ahead) =>
        Project(tile, parents, children, ahead, AllOffsets);

    /// <summary>The same for the populations at some offsets in a row.</summary>
    public abstract void Project(byte* tile, ulong parents, in ChildData children, Lookahead ahead, nint[] offsets);

    /// <summary>Sets the children to their prediction from the window, which is open on the parents' tile.</summary>
    /// <remarks>The paper's Definition 3.2.</remarks>
    public void Predict(Window window, ulong parents, in ChildData children) =>
        Predict(window, parents, children, AllOffsets, spare: 0);

    /// <summary>The same for the populations at some offsets in a row.</summary>
    /// <remarks>The children of <c>spare</c> cells may take any value, which is quicker than keeping theirs.</remarks>
    public abstract void Predict(Window window, ulong parents, in ChildData children, nint[] offsets, ulong spare);

    /// <summary>Compares each parent's details, over all children and populations, with their thresholds.</summary>
    /// <remarks>Details are the paper's Definition 3.3, and the comparison is its thresholding, section 3.4.</remarks>
    public abstract Details Measure(
        Window window, ulong parents, in ChildData children, ReadOnlySpan<Thresholds> thresholds);

    private static Transfer Create<T, TReal, TDimension>(Tiling tiling, int stencil)
        where T : struct, ILanes<T, TReal> where TReal : unmanaged where TDimension : struct, IConstant =>
        stencil switch
        {
            1 => new VectorTransfer<T, TReal, TDimension, One>(tiling),
            2 => new VectorTransfer<T, TReal, TDimension, Two>(tiling),
            _ => new VectorTransfer<T, TReal, TDimension, Three>(tiling),
        };
}

/// <summary>The details from which a group of siblings stays, and from which it is refined once more.</summary>
/// <param name="Offsets">Where the populations that they hold for lie in a row.</param>
/// <param name="Kept">The first.</param>
/// <param name="Sharp">The second.</param>
internal readonly record struct Thresholds(nint[] Offsets, double Kept, double Sharp)
{
    /// <summary>How many times its threshold a detail must be to count as part of a front.</summary>
    public const int SteepFactor = 8;

    public double Steep => SteepFactor * Kept;
}

/// <summary>The parents whose largest detail reaches each of the <see cref="Thresholds"/>.</summary>
internal readonly record struct Details(ulong Kept, ulong Sharp, ulong Steep);
