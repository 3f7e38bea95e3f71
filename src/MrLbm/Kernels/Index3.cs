using System.Runtime.CompilerServices;

namespace MrLbm.Kernels;

/// <summary>Three integers: a cell, a tile, a velocity or a size. An unused axis has 0, or a size of 1.</summary>
internal readonly record struct Index3(int X, int Y, int Z)
{
    public long Volume => (long)X * Y * Z;

    public int this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Index3 operator +(Index3 a, Index3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Index3 operator -(Index3 a, Index3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Index3 operator -(Index3 a) => new(-a.X, -a.Y, -a.Z);

    public static Index3 operator *(Index3 a, Index3 b) => new(a.X * b.X, a.Y * b.Y, a.Z * b.Z);

    public static Index3 operator /(Index3 a, Index3 b) => new(a.X / b.X, a.Y / b.Y, a.Z / b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Index3 operator >>(Index3 a, int levels) => new(a.X >> levels, a.Y >> levels, a.Z >> levels);

    public static Index3 operator <<(Index3 a, int levels) => new(a.X << levels, a.Y << levels, a.Z << levels);

    public static Index3 Min(Index3 a, Index3 b) => new(Math.Min(a.X, b.X), Math.Min(a.Y, b.Y), Math.Min(a.Z, b.Z));

    public static Index3 Max(Index3 a, Index3 b) => new(Math.Max(a.X, b.X), Math.Max(a.Y, b.Y), Math.Max(a.Z, b.Z));

    public static Index3 Of(Func<int, int> component) => new(component(0), component(1), component(2));

    /// <summary>All indices from <paramref name="first"/> to <paramref name="last"/>, with x running fastest.</summary>
    public static IEnumerable<Index3> Range(Index3 first, Index3 last)
    {
        for (var z = first.Z; z <= last.Z; z++)
        {
            for (var y = first.Y; y <= last.Y; y++)
            {
                for (var x = first.X; x <= last.X; x++)
                    yield return new(x, y, z);
            }
        }
    }

    public Index3 With(int axis, int value) => new(axis == 0 ? value : X, axis == 1 ? value : Y, axis == 2 ? value : Z);

    /// <summary>The cell in a lane of the row that starts here.</summary>
    public Index3 Lane(int lane) => new(X + lane, Y, Z);

    /// <summary>All indices in a box of this size, with x running fastest.</summary>
    public IEnumerable<Index3> All() => Range(default, this - new Index3(1, 1, 1));

    /// <summary>The place of an index in <see cref="All"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Flatten(Index3 index) => index.X + X * (index.Y + (long)Y * index.Z);

    /// <summary>The index at a place in <see cref="All"/>.</summary>
    public Index3 Unflatten(long place) => new((int)(place % X), (int)(place / X % Y), (int)(place / X / Y));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Contains(Index3 index) => (uint)index.X < X && (uint)index.Y < Y && (uint)index.Z < Z;
}
