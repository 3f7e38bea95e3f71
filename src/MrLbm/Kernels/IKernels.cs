using System.ComponentModel;
using System.Numerics;
using System.Runtime.Intrinsics;

namespace MrLbm.Kernels;

/// <summary>The code that the generator emits for one scheme. Programs neither call nor implement it.</summary>
/// <remarks>
/// Kernels work on rows of <see cref="Row.Length"/> cells. A span of rows holds, for each row in turn, eight values
/// of the first component, then eight of the second, and so on. Lanes are independent and any of them may hold
/// garbage, NaN included: a kernel never throws for a value, and treats every lane alike.
/// </remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IKernels
{
    /// <summary>Computes all that depends on the parameters alone: the <c>constants</c> of the other kernels.</summary>
    /// <param name="parameters">The values of <see cref="SchemeInfo.Parameters"/>.</param>
    /// <param name="dx">The size of a finest cell.</param>
    static abstract double[] Prepare(ReadOnlySpan<double> parameters, double dx);

    /// <summary>Changes constants, for collisions of floats that hold their distance from a state of rest.</summary>
    /// <param name="constants">What <see cref="Prepare"/> returned.</param>
    /// <param name="rest">The equilibrium of any state whose momentum and given coefficients are 0.</param>
    static abstract void SetOrigins(Span<double> constants, ReadOnlySpan<double> rest);

    /// <summary>Collides cells of doubles or floats, sources included, with 512-bit vectors.</summary>
    /// <param name="cells">Where the populations come from, and where they go.</param>
    /// <param name="constants">The first of the constants, each of which fills a vector.</param>
    static abstract void Collide512<TReal, TCells>(TCells cells, ref Vector512<TReal> constants)
        where TReal : unmanaged, IFloatingPointIeee754<TReal> where TCells : struct, ICells<Vector512<TReal>>;

    /// <summary>As <see cref="Collide512"/>, with 256-bit vectors.</summary>
    static abstract void Collide256<TReal, TCells>(TCells cells, ref Vector256<TReal> constants)
        where TReal : unmanaged, IFloatingPointIeee754<TReal> where TCells : struct, ICells<Vector256<TReal>>;

    /// <summary>As <see cref="Collide512"/>, with 128-bit vectors.</summary>
    static abstract void Collide128<TReal, TCells>(TCells cells, ref Vector128<TReal> constants)
        where TReal : unmanaged, IFloatingPointIeee754<TReal> where TCells : struct, ICells<Vector128<TReal>>;

    /// <summary>Moves each population in turn by its velocity, given as constants for the JIT to fold.</summary>
    static abstract void Stream<TMover>(TMover mover) where TMover : struct, IMover;

    /// <summary>Rows of conserved moments to rows of populations at equilibrium.</summary>
    static abstract void Equilibrium(
        ReadOnlySpan<double> constants, ReadOnlySpan<double> conserved, Span<double> populations);

    /// <summary>
    /// Rows of conserved moments to the populations that a run starts from: the equilibrium, less the half step of
    /// source that <see cref="Moments"/> adds.
    /// </summary>
    static abstract void Initialize(
        ReadOnlySpan<double> constants, ReadOnlySpan<double> conserved, Span<double> populations);

    /// <summary>Rows of populations to rows of the conserved moments that a user sees.</summary>
    static abstract void Moments(
        ReadOnlySpan<double> constants, ReadOnlySpan<double> populations, Span<double> conserved);

    /// <summary>Rows of conserved moments to rows of <see cref="SchemeInfo.Definitions"/>.</summary>
    static abstract void Definitions(
        ReadOnlySpan<double> constants, ReadOnlySpan<double> conserved, Span<double> fields);

    /// <summary>The rate of each of <see cref="SchemeInfo.Relaxed"/>; null where it depends on the state.</summary>
    static abstract double?[] Rates(ReadOnlySpan<double> parameters, double dx);

    /// <summary>The rows of the moment matrix for <see cref="SchemeInfo.Conserved"/>, one after the other.</summary>
    static abstract double[] ConservedRows(ReadOnlySpan<double> parameters, double dx);

    /// <summary>Whether these parameters make the moment matrix singular.</summary>
    static abstract bool IsSingular(ReadOnlySpan<double> parameters, double dx);
}
