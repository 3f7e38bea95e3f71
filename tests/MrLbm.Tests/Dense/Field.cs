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

    public static Field Select(Field mask, Field whereSet, Field whereClear)
    {
        var chosen = new double[mask.Values.Length];
        for (var i = 0; i < chosen.Length; i++)
            chosen[i] = mask.Values[i] != 0 ? whereSet.Values[i] : whereClear.Values[i];
        return new(mask.Size, chosen);
    }

    public Field Map(Func<double, double> map) => new(size, Array.ConvertAll(values, value => map(value)));

    public Field Zip(Field other, Func<double, double, double> combine)
    {
        var combined = new double[values.Length];
        for (var i = 0; i < combined.Length; i++)
            combined[i] = combine(values[i], other.Values[i]);
        return new(size, combined);
    }

    /// <summary>A field of another length along one axis, whose value at k comes from this field's line.</summary>
    public Field Along(int axis, int length, bool isPeriodic, Func<int, Line, double> value)
    {
        int[] resized = [.. size];
        resized[axis] = length;
        var stride = axis == 0 ? 1 : axis == 1 ? size[0] : size[0] * size[1];
        var result = new double[values.Length / size[axis] * length];
        for (var number = 0; number < values.Length / size[axis]; number++)
        {
            var (outer, inner) = Math.DivRem(number, stride);
            var line = new Line(values, inner + outer * stride * size[axis], stride, size[axis], isPeriodic);
            for (var k = 0; k < length; k++)
                result[inner + (outer * length + k) * stride] = value(k, line);
        }

        return new(resized, result);
    }

    /// <summary>The values along one axis, wrapped or mirrored at their ends.</summary>
    public sealed class Line(double[] values, int start, int stride, int count, bool isPeriodic)
    {
        public double this[int k] => values[start + stride * (k >= 0 && k < count ? k : Folded(k))];

        private int Folded(int k)
        {
            var period = isPeriodic ? count : 2 * count;
            var wrapped = (k % period + period) % period;
            return wrapped < count ? wrapped : period - 1 - wrapped;
        }
    }
}
