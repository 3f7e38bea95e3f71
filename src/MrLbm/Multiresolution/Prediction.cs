namespace MrLbm.Multiresolution;

/// <summary>
/// The prediction along one axis: the children of cell k are <c>u[k] ± Σ c_a (u[k + a] - u[k - a])</c>, the lower one
/// with the plus. With a = 1 … γ it is exact for the averages of polynomials of degree 2γ.
/// </summary>
/// <remarks>
/// The paper's Definition 3.2, and the formula after it. For γ = 3 it prints c_3 without its minus sign.
/// </remarks>
internal static class Prediction
{
    private static ReadOnlySpan<double> Coefficients =>
        [-1.0 / 8, 0, 0, -22.0 / 128, 3.0 / 128, 0, -201.0 / 1024, 11.0 / 256, -5.0 / 1024];

    /// <summary>c_a.</summary>
    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)]
    public static double Coefficient(int stencil, int distance) => Coefficients[3 * (stencil - 1) + distance - 1];

    /// <summary>The weight, in a child, of the cell at an offset from its parent.</summary>
    public static double Weight(int stencil, int child, int offset) => offset == 0 ? 1
        : Math.Abs(offset) > stencil ? 0
        : Coefficient(stencil, Math.Abs(offset)) * Math.Sign(offset) * (child % 2 == 0 ? 1 : -1);
}
