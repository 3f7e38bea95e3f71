namespace MrLbm.Kernels;

/// <summary>The unit that kernels work on: consecutive cells along x.</summary>
internal static class Row
{
    /// <summary>The cells in a row: one cache line per population, and one 512-bit vector.</summary>
    public const int Length = 8;

    /// <summary>The rows that hold this many cells.</summary>
    public static int CountFor(int cells) => (cells + Length - 1) / Length;

    /// <summary>Where a component of a cell lies in a span of rows.</summary>
    public static int IndexOf(int cell, int component, int components) =>
        (cell / Length * components + component) * Length + cell % Length;

    /// <summary>A row whose first cell has these components.</summary>
    public static double[] Of(double[] components)
    {
        var row = new double[components.Length * Length];
        Write(row, 0, components);
        return row;
    }

    /// <summary>The components of a row's first cell.</summary>
    public static double[] FirstCell(double[] row)
    {
        var components = new double[row.Length / Length];
        Read(row, 0, components);
        return components;
    }

    /// <summary>Copies all components of a cell out of a span of rows.</summary>
    public static void Read(ReadOnlySpan<double> rows, int cell, Span<double> components)
    {
        var first = IndexOf(cell, 0, components.Length);
        for (var component = 0; component < components.Length; component++)
            components[component] = rows[first + component * Length];
    }

    /// <summary>Copies all components of a cell into a span of rows.</summary>
    public static void Write(Span<double> rows, int cell, ReadOnlySpan<double> components)
    {
        var first = IndexOf(cell, 0, components.Length);
        for (var component = 0; component < components.Length; component++)
            rows[first + component * Length] = components[component];
    }
}
