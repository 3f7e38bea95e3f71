using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Kernels;

/// <summary>The operations of generated collisions that differ between doubles and floats, for each width.</summary>
/// <remarks>
/// A float holds its distance from an origin, which is its value in a state of rest. The origin of a product is the
/// product of its factors' origins, so its distance is <c>a (b + ofB) + ofA b</c>, in which nothing large cancels.
/// Doubles have the origin 0, and the JIT drops all that adds it.
/// </remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class KernelMath
{
    /// <summary><c>a * b + c</c>, fused where the processor can.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> MultiplyAdd<T>(Vector512<T> a, Vector512<T> b, Vector512<T> c) =>
        typeof(T) == typeof(double)
            ? Vector512.MultiplyAddEstimate(a.AsDouble(), b.AsDouble(), c.AsDouble()).As<double, T>()
            : Vector512.MultiplyAddEstimate(a.AsSingle(), b.AsSingle(), c.AsSingle()).As<float, T>();

    /// <summary>The same for factors with origins.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> MultiplyAdd<T>(
        Vector512<T> a, Vector512<T> ofA, Vector512<T> b, Vector512<T> ofB, Vector512<T> c) =>
        typeof(T) == typeof(double) ? MultiplyAdd(a, b, c) : MultiplyAdd(a, b + ofB, MultiplyAdd(ofA, b, c));

    /// <summary>The product of factors with origins.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> Product<T>(Vector512<T> a, Vector512<T> ofA, Vector512<T> b, Vector512<T> ofB) =>
        typeof(T) == typeof(double) ? a * b : MultiplyAdd(a, b + ofB, ofA * b);

    /// <summary>Their quotient, given the origins of the divisor and of the result.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> Quotient<T>(Vector512<T> a, Vector512<T> b, Vector512<T> ofB, Vector512<T> ofResult) =>
        typeof(T) == typeof(double) ? a / b : (a - ofResult * b) / (b + ofB);

    /// <summary>A value with its origin added.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> Whole<T>(Vector512<T> value, Vector512<T> origin) =>
        typeof(T) == typeof(double) ? value : value + origin;

    /// <summary>Rounds down.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> Floor<T>(Vector512<T> value) => typeof(T) == typeof(double)
        ? Vector512.Floor(value.AsDouble()).As<double, T>()
        : Vector512.Floor(value.AsSingle()).As<float, T>();

    /// <summary><c>a * b + c</c>, fused where the processor can.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector256<T> MultiplyAdd<T>(Vector256<T> a, Vector256<T> b, Vector256<T> c) =>
        typeof(T) == typeof(double)
            ? Vector256.MultiplyAddEstimate(a.AsDouble(), b.AsDouble(), c.AsDouble()).As<double, T>()
            : Vector256.MultiplyAddEstimate(a.AsSingle(), b.AsSingle(), c.AsSingle()).As<float, T>();

    /// <summary>The same for factors with origins.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector256<T> MultiplyAdd<T>(
        Vector256<T> a, Vector256<T> ofA, Vector256<T> b, Vector256<T> ofB, Vector256<T> c) =>
        typeof(T) == typeof(double) ? MultiplyAdd(a, b, c) : MultiplyAdd(a, b + ofB, MultiplyAdd(ofA, b, c));

    /// <summary>The product of factors with origins.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector256<T> Product<T>(Vector256<T> a, Vector256<T> ofA, Vector256<T> b, Vector256<T> ofB) =>
        typeof(T) == typeof(double) ? a * b : MultiplyAdd(a, b + ofB, ofA * b);

    /// <summary>Their quotient, given the origins of the divisor and of the result.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector256<T> Quotient<T>(Vector256<T> a, Vector256<T> b, Vector256<T> ofB, Vector256<T> ofResult) =>
        typeof(T) == typeof(double) ? a / b : (a - ofResult * b) / (b + ofB);

    /// <summary>A value with its origin added.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector256<T> Whole<T>(Vector256<T> value, Vector256<T> origin) =>
        typeof(T) == typeof(double) ? value : value + origin;

    /// <summary>Rounds down.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector256<T> Floor<T>(Vector256<T> value) => typeof(T) == typeof(double)
        ? Vector256.Floor(value.AsDouble()).As<double, T>()
        : Vector256.Floor(value.AsSingle()).As<float, T>();

    /// <summary><c>a * b + c</c>, fused where the processor can.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> MultiplyAdd<T>(Vector128<T> a, Vector128<T> b, Vector128<T> c) =>
        typeof(T) == typeof(double)
            ? Vector128.MultiplyAddEstimate(a.AsDouble(), b.AsDouble(), c.AsDouble()).As<double, T>()
            : Vector128.MultiplyAddEstimate(a.AsSingle(), b.AsSingle(), c.AsSingle()).As<float, T>();

    /// <summary>The same for factors with origins.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> MultiplyAdd<T>(
        Vector128<T> a, Vector128<T> ofA, Vector128<T> b, Vector128<T> ofB, Vector128<T> c) =>
        typeof(T) == typeof(double) ? MultiplyAdd(a, b, c) : MultiplyAdd(a, b + ofB, MultiplyAdd(ofA, b, c));

    /// <summary>The product of factors with origins.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> Product<T>(Vector128<T> a, Vector128<T> ofA, Vector128<T> b, Vector128<T> ofB) =>
        typeof(T) == typeof(double) ? a * b : MultiplyAdd(a, b + ofB, ofA * b);

    /// <summary>Their quotient, given the origins of the divisor and of the result.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> Quotient<T>(Vector128<T> a, Vector128<T> b, Vector128<T> ofB, Vector128<T> ofResult) =>
        typeof(T) == typeof(double) ? a / b : (a - ofResult * b) / (b + ofB);

    /// <summary>A value with its origin added.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> Whole<T>(Vector128<T> value, Vector128<T> origin) =>
        typeof(T) == typeof(double) ? value : value + origin;

    /// <summary>Rounds down.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> Floor<T>(Vector128<T> value) => typeof(T) == typeof(double)
        ? Vector128.Floor(value.AsDouble()).As<double, T>()
        : Vector128.Floor(value.AsSingle()).As<float, T>();
}
