namespace MrLbm.Tests.Dense;

/// <summary>Values on all cells of a box, x running fastest. Sets of cells are fields of 0 and 1.</summary>
internal sealed class Field(int[] size, double[] values)
{
    public int[] Size => size;

    public double[] Values => values;

    public double this[int[] cell] => values[cell[0] + size[0] * (cell[1] + size[1] * cell[2])];

    /// <summary>The delegate gets one array for all cells, and may change it.</summary>
    public static Field Of(int[] size, Func<int[], double> value)
    {
        var (values, cell) = (new double[size[0] * size[1] * size[2]], new int[3]);
        for (var i = 0; i < values.Length; i++)
        {
            (cell[0], cell[1], cell[2]) = (i % size[0], i / size[0] % size[1], i / size[0] / size[1]);
            values[i] = value(cell);
        }

        return new(size, values);
    }

    public static Field Select(Field mask, Field whereSet, Field whereClear) =>
        new(mask.Size, [.. mask.Values.Select((set, i) => set != 0 ? whereSet.Values[i] : whereClear.Values[i])]);

    public Field Map(Func<double, double> map) => new(size, Array.ConvertAll(values, value => map(value)));

    public Field Zip(Field other, Func<double, double, double> combine) =>
        new(size, [.. values.Zip(other.Values, combine)]);

    /// <summary>A field of another length along one axis, whose value at k comes from this field's line.</summary>
    public Field Along(int axis, int length, Func<int, Func<int, double>, double> value)
    {
        int[] resized = [.. size];
        resized[axis] = length;
        int[] current = [];
        Func<int, double> line = k =>
        {
            current[axis] = k;
            return this[current];
        };
        return Of(resized, cell => value((current = cell)[axis], line));
    }
}
