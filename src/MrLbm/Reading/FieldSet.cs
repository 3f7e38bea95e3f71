using MrLbm.Kernels;
using MrLbm.Modelling;
using MrLbm.Stepping;

namespace MrLbm.Reading;

/// <summary>The output fields of a scheme, and how they follow from the populations.</summary>
internal sealed class FieldSet
{
    private const int BatchSize = 512;

    private readonly Model model;
    private readonly int localCount;
    private readonly int[] velocity = [];
    private readonly int density = -1;

    public FieldSet(Model model)
    {
        this.model = model;
        var (info, dimension) = (model.Info, model.Grid.Dimension);
        List<string> names = [.. info.Conserved.Select(moment => moment.Name), .. info.Definitions];
        List<VectorField> vectors = [];
        localCount = names.Count;

        var named = "uvw"[..dimension].Select(letter => letter.ToString()).ToList();
        var momentum = Enumerable.Range(0, dimension)
            .SelectMany(axis => info.Conserved.Where(m => m.Axis == axis).Take(1))
            .Select(moment => moment.Name).ToList();
        if (named.All(info.Definitions.Contains))
            vectors.Add(new("velocity", named));
        else
            density = info.Conserved.ToList().FindIndex(moment => moment.Axis is null);
        if (momentum.Count == dimension)
            vectors.Add(new("momentum", momentum));

        string[] curl = dimension == 2 ? ["vorticity"] : ["vorticity_x", "vorticity_y", "vorticity_z"];
        if (dimension > 1 && vectors.Count > 0 && !curl.Any(names.Contains))
        {
            velocity = [.. vectors[0].Components.Select(name => names.IndexOf(name))];
            names.AddRange(curl);
            if (dimension == 3)
                vectors.Add(new("vorticity", curl));
        }

        (Names, Vectors) = (names, vectors);
    }

    public IReadOnlyList<string> Names { get; }

    public IReadOnlyList<VectorField> Vectors { get; }

    /// <summary>Each field on each of some cells, which need not be leaves.</summary>
    public double[][] Evaluate(Lattice lattice, Leaf[] cells)
    {
        double[][] fields = [.. Names.Select(_ => new double[cells.Length])];
        var batches = new Batch?[model.Team.Size];
        model.Team.For((cells.Length + BatchSize - 1) / BatchSize, (item, worker) =>
        {
            var batch = batches[worker] ??=
                new Batch(model, new CellReader(lattice), Math.Min(BatchSize, cells.Length));
            var first = item * BatchSize;
            var some = cells.AsSpan(first, Math.Min(BatchSize, cells.Length - first));
            batch.Load(some, 0, 0);
            for (var field = 0; field < localCount; field++)
            {
                for (var i = 0; i < some.Length; i++)
                    fields[field][first + i] = batch[field, i];
            }

            for (var axis = 0; axis < velocity.Length; axis++)
                AddVorticity(batch, some, axis, fields, first);
        });
        return fields;
    }

    /// <summary>Adds derivatives along an axis: centred on the cell's level, one-sided at a face or a solid.</summary>
    private void AddVorticity(Batch batch, ReadOnlySpan<Leaf> cells, int axis, double[][] fields, int first)
    {
        foreach (var direction in (ReadOnlySpan<int>)[-1, 1])
        {
            batch.Load(cells, axis, direction);
            for (var i = 0; i < cells.Length; i++)
            {
                var span = (Neighbour(model, cells[i], axis, -1) is null ? 0 : 1) +
                    (Neighbour(model, cells[i], axis, 1) is null ? 0 : 1);
                var factor = span == 0 ? 0 : direction / Math.ScaleB(span * model.Setup.Mesh.Unit, -cells[i].Level);
                for (var turn = 1; turn <= 2; turn++)
                {
                    // The curl's component c has + d u[c + 2] / d x[c + 1] and - d u[c + 1] / d x[c + 2].
                    var (component, curl) = ((axis + turn) % 3, (axis + 2 * turn) % 3);
                    if (component >= velocity.Length)
                        continue;
                    var speed = batch[velocity[component], i] / (density < 0 ? 1 : batch[density, i]);
                    fields[localCount + (velocity.Length == 2 ? 0 : curl)][first + i] +=
                        (turn == 1 ? factor : -factor) * speed;
                }
            }
        }
    }

    /// <summary>The next cell along an axis, unless a face or a solid is in the way.</summary>
    private static Index3? Neighbour(Model model, Leaf leaf, int axis, int direction)
    {
        var cell = leaf.Index + default(Index3).With(axis, direction);
        if (leaf.IsSolid || model.Grid.IsBeyond(leaf.Level, cell, axis))
            return null;
        cell = model.Grid.Fold(leaf.Level, cell);
        return model.Solids.Contains(leaf.Level, cell) ? null : cell;
    }

    /// <summary>The moments and definitions of a few cells.</summary>
    private sealed class Batch(Model model, CellReader reader, int capacity)
    {
        private readonly int definitionCount = model.Info.Definitions.Count;
        private readonly double[] cell = new double[model.PopulationCount];
        private readonly double[] populations = new double[Row.CountFor(capacity) * model.RowSize];
        private readonly double[] moments = new double[Row.CountFor(capacity) * Row.Length * model.MomentCount];
        private readonly double[] definitions =
            new double[Row.CountFor(capacity) * Row.Length * model.Info.Definitions.Count];

        public double this[int field, int index] => field < model.MomentCount
            ? moments[Row.IndexOf(index, field, model.MomentCount)]
            : definitions[Row.IndexOf(index, field - model.MomentCount, definitionCount)];

        /// <summary>Loads each cell's neighbour in a direction, or itself if it has none or for direction 0.</summary>
        public void Load(ReadOnlySpan<Leaf> cells, int axis, int direction)
        {
            for (var i = 0; i < cells.Length; i++)
            {
                var neighbour = direction == 0 ? null : Neighbour(model, cells[i], axis, direction);
                reader.Read(cells[i].Level, neighbour ?? cells[i].Index, cell);
                Row.Write(populations, i, cell);
            }

            model.Kernels.Moments(populations, moments);
            model.Kernels.Definitions(moments, definitions);
        }
    }
}
