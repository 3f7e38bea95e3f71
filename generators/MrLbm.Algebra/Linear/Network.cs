using Combination = System.Collections.Generic.SortedDictionary<int, MrLbm.Algebra.Rational>;

namespace MrLbm.Algebra;

/// <summary>A rational matrix as a short sequence of sums, each of inputs and earlier sums.</summary>
internal sealed class Network
{
    // Past this many pairs the search stops, and what is left of the rows is summed as it stands.
    private const int MaxPairs = 400_000;

    private readonly int inputs;
    private readonly List<Combination> sums = [];
    private readonly List<(Rational Scale, int Node)> outputs = [];

    /// <param name="matrix">The rows, none of them zero.</param>
    /// <param name="inputs">The number of columns.</param>
    /// <param name="butterflies">Columns to replace by their sum and their difference first, pair by pair.</param>
    public Network(IEnumerable<Combination> matrix, int inputs, IEnumerable<(int, int)> butterflies)
    {
        this.inputs = inputs;
        var rows = matrix.Select(row => new Combination(row)).ToList();
        var nodes = Enumerable.Range(0, inputs).ToArray();
        foreach (var (i, j) in butterflies)
            (nodes[i], nodes[j]) = Butterfly(rows, nodes[i], nodes[j]);

        var pairs = 0L;
        do
            pairs += rows.Sum(row => (long)row.Count * row.Count / 2);
        while (pairs <= MaxPairs && SharePairs(rows));

        foreach (var row in rows)
        {
            var scale = row.Values.GroupBy(value => value.Abs()).OrderByDescending(like => like.Count()).First().Key;
            outputs.Add(row.Count == 1
                ? (row.Values.First(), row.Keys.First())
                : (scale, Add(new Combination(row.ToDictionary(entry => entry.Key, entry => entry.Value / scale)))));
        }
    }

    /// <summary>The additions and multiplications, without the scale of each output.</summary>
    public int Cost()
    {
        var needed = new HashSet<int>(outputs.Select(output => output.Node));
        var cost = 0;
        for (var i = sums.Count - 1; i >= 0; i--)
        {
            if (!needed.Contains(inputs + i))
                continue;
            needed.UnionWith(sums[i].Keys);
            cost += sums[i].Count - 1 + sums[i].Values.Select(value => value.Abs()).Distinct().Count(size => size != 1);
        }

        return cost;
    }

    /// <summary>The matrix times a vector.</summary>
    public Polynomial[] Apply(Symbolics algebra, IEnumerable<Polynomial> vector)
    {
        var values = vector.ToList();
        foreach (var sum in sums)
            values.Add(algebra.Hold(Polynomial.Sum(sum.Select(entry => values[entry.Key] * entry.Value))));
        return [.. outputs.Select(output => values[output.Node] * output.Scale)];
    }

    /// <summary>The transpose times a vector: the same sums run backwards, so the scales fall on the inputs.</summary>
    public Polynomial[] ApplyTransposed(Symbolics algebra, IReadOnlyList<Polynomial> vector)
    {
        var values = Enumerable.Repeat(Polynomial.Zero, inputs + sums.Count).ToArray();
        for (var i = 0; i < outputs.Count; i++)
            values[outputs[i].Node] += algebra.Hold(vector[i] * outputs[i].Scale);
        for (var i = sums.Count - 1; i >= 0; i--)
        {
            var value = algebra.Hold(values[inputs + i]);
            foreach (var entry in sums[i])
                values[entry.Key] += value * entry.Value;
        }

        return [.. values.Take(inputs)];
    }

    private int Add(Combination sum)
    {
        sums.Add(sum);
        return inputs + sums.Count - 1;
    }

    private (int Sum, int Difference) Butterfly(List<Combination> rows, int a, int b)
    {
        var (sum, difference) = (Add(new() { [a] = 1, [b] = 1 }), Add(new() { [a] = 1, [b] = -1 }));
        foreach (var row in rows)
        {
            row.TryGetValue(a, out var x);
            row.TryGetValue(b, out var y);
            row.Remove(a);
            row.Remove(b);
            if (x != -y)
                row[sum] = (x + y) / 2;
            if (x != y)
                row[difference] = (x - y) / 2;
        }

        return (sum, difference);
    }

    // Finds the sums a + ratio * b that most rows hold a multiple of, and computes each once.
    private bool SharePairs(List<Combination> rows)
    {
        var holders = new Dictionary<(int A, int B, float Ratio), List<Combination>>();
        foreach (var row in rows)
        {
            var entries = row.Select(entry => (Node: entry.Key, Value: entry.Value.ToDouble())).ToArray();
            for (var i = 0; i < entries.Length; i++)
            {
                for (var j = i + 1; j < entries.Length; j++)
                {
                    var key = (entries[i].Node, entries[j].Node, (float)(entries[j].Value / entries[i].Value));
                    if (!holders.TryGetValue(key, out var list))
                        holders[key] = list = [];
                    list.Add(row);
                }
            }
        }

        var most = holders.Values.Select(list => list.Count).DefaultIfEmpty().Max();
        var shared = false;
        foreach (var pair in holders.Where(pair => most > 1 && pair.Value.Count == most)
            .OrderBy(pair => Math.Abs(pair.Key.Ratio) != 1).ThenBy(pair => pair.Key))
        {
            shared |= Share(pair.Key.A, pair.Key.B, pair.Value);
        }

        return shared;
    }

    private bool Share(int a, int b, List<Combination> rows)
    {
        if (!rows.TrueForAll(row => row.ContainsKey(a) && row.ContainsKey(b)))
            return false;

        // The ratios were matched as floats; only those that are exactly equal count.
        var ratio = rows[0][b] / rows[0][a];
        var node = Add(new() { [a] = 1, [b] = ratio });
        foreach (var row in rows.Where(row => row[b] == row[a] * ratio))
        {
            row[node] = row[a];
            row.Remove(a);
            row.Remove(b);
        }

        return true;
    }
}
