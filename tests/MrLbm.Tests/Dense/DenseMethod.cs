namespace MrLbm.Tests.Dense;

/// <summary>
/// The adaptive step as the method defines it, on dense arrays and with no thought for speed. The state is the
/// reconstruction on the finest level. It shares no code with the runtime.
/// </summary>
internal sealed class DenseMethod
{
    private static readonly double[][] Coefficients =
        [[-1.0 / 8], [-22.0 / 128, 3.0 / 128], [-201.0 / 1024, 11.0 / 256, -5.0 / 1024]];

    private readonly MeshOptions mesh;
    private readonly int dimension;
    private readonly bool[] isPeriodic;
    private readonly int[][] velocities;
    private readonly Action<double[]> collide;
    private readonly DenseFaces faces;
    private bool hasLeaves;
    private bool wasTooCoarse;

    /// <summary>For each level below the finest, the cells that have children.</summary>
    private Dictionary<int, Field> refined;

    public DenseMethod(Setup setup, int[][] velocities, Action<double[]> collide, Field[] populations)
    {
        (mesh, dimension) = (setup.Mesh, setup.Axes.Count);
        isPeriodic = [.. setup.Axes.Select(axis => axis.MinFace == Face.Periodic)];
        (this.velocities, this.collide, Populations) = (velocities, collide, populations);
        faces = new DenseFaces(setup, velocities, populations[0].Size);
        refined = Levels(populations[0]).Where(pair => pair.Key < mesh.MaxLevel)
            .ToDictionary(pair => pair.Key, pair => pair.Value.Map(_ => 1));
    }

    public Field[] Populations { get; set; }

    public IEnumerable<(int Level, int X, int Y, int Z)> Leaves =>
        from pair in Levels(Populations[0])
        let size = pair.Value.Size
        from z in Enumerable.Range(0, size[2])
        from y in Enumerable.Range(0, size[1])
        from x in Enumerable.Range(0, size[0])
        where pair.Key == mesh.MinLevel || refined[pair.Key - 1][[x / 2, y / 2, z / 2]] != 0
        where pair.Key == mesh.MaxLevel || refined[pair.Key][[x, y, z]] == 0
        select (pair.Key, x, y, z);

    public void Step()
    {
        // The faces judge by leaves, so the first mesh is chosen twice: without them, and then with them.
        if (!hasLeaves && faces.Layer.Values.Contains(1))
            Adapt();

        // So is any mesh on which a leaf was too coarse for a face's values.
        Adapt();
        if (wasTooCoarse)
            Adapt();
        Collide();
        Stream();
    }

    /// <summary>A step on a mesh that was chosen elsewhere.</summary>
    public void StepOn(IEnumerable<Leaf> leaves)
    {
        refined = refined.ToDictionary(pair => pair.Key, pair => pair.Value.Map(_ => 0));
        foreach (var leaf in leaves)
        {
            for (var up = 1; leaf.Level - up >= mesh.MinLevel; up++)
            {
                var parents = refined[leaf.Level - up];
                var line = (leaf.Y >> up) + parents.Size[1] * (leaf.Z >> up);
                parents.Values[(leaf.X >> up) + parents.Size[0] * line] = 1;
            }
        }

        Populations = [.. Populations.Select(f => Reconstruct(Levels(f)))];
        Collide();
        Stream();
    }

    public void Collide()
    {
        var levels = Populations.Select(Levels).ToArray();
        if (mesh.Collision == Collision.Reconstructed)
        {
            levels = [.. Collide([.. levels.Select(f => f[mesh.MaxLevel])]).Select(Levels)];
        }
        else
        {
            var collided = levels[0].Keys.ToDictionary(j => j, j => Collide([.. levels.Select(f => f[j])]));
            levels = [.. levels.Select((_, h) => collided.ToDictionary(pair => pair.Key, pair => pair.Value[h]))];
        }

        Populations = [.. levels.Select(Reconstruct)];
    }

    public void Stream()
    {
        Field[] after = [.. Populations.Select(Stream)];
        faces.Apply(Populations, after);
        Populations = [.. after.Select(f => Reconstruct(Levels(f)))];
    }

    public void Adapt()
    {
        var levels = Populations.Select(Levels).ToArray();
        var reach = Math.Max(1, velocities.SelectMany(w => w).Max(Math.Abs));
        var next = refined.ToDictionary(pair => pair.Key, pair => pair.Value.Map(_ => 0));
        var defects = hasLeaves && faces.Layer.Values.Contains(1) ? DefectsOfLeaves(levels) : null;
        for (var j = mesh.MinLevel + 1; j <= mesh.MaxLevel; j++)
        {
            var details = levels.Select(f => f[j].Zip(Predict(f[j - 1]), (a, b) => Math.Abs(a - b))).Aggregate(Union);
            details = Merge(details, Math.Max).Zip(refined[j - 1], (detail, exists) => detail * exists);
            var threshold = mesh.Epsilon * Math.Pow(2, dimension * (j - mesh.MaxLevel));
            var kept = Split(details.Map(detail => detail >= threshold ? 1 : 0));
            if (j == mesh.MaxLevel && defects is not null)
                kept = Union(kept, Split(Merge(KeptAtFaces(defects), Math.Max)));
            next[j - 1] = Union(next[j - 1], Merge(Dilate(kept, reach), Math.Max));
            if (j < mesh.MaxLevel)
                next[j] = Split(details.Map(detail =>
                    detail >= Math.Pow(2, mesh.Regularity + dimension) * threshold ? 1 : 0));
        }

        if (defects is not null)
            RefineAtFaces(defects, next);

        for (var j = mesh.MaxLevel - 1; j > mesh.MinLevel; j--)
            next[j - 1] = Union(next[j - 1], Merge(Dilate(next[j], mesh.Stencil), Math.Max));
        (refined, hasLeaves) = (next, true);
        Populations = [.. levels.Select(Reconstruct)];
    }

    /// <summary>The defects of the faces on each level, and 0 where there is no leaf.</summary>
    private Dictionary<int, Field> DefectsOfLeaves(Dictionary<int, Field>[] levels) =>
        levels[0].Keys.ToDictionary(j => j, j =>
        {
            var defects = faces.Defects(Collide([.. levels.Select(f => f[j])]), mesh.MaxLevel - j);
            if (j > mesh.MinLevel)
                defects = defects.Zip(Split(refined[j - 1]), (defect, exists) => defect * exists);
            if (j < mesh.MaxLevel)
                defects = defects.Zip(refined[j], (defect, isRefined) => defect * (1 - isRefined));
            return defects;
        });

    /// <summary>The finest cells at the faces, below the leaves whose defect reaches epsilon.</summary>
    private Field KeptAtFaces(Dictionary<int, Field> defects)
    {
        var kept = Reaching(mesh.Epsilon, defects[mesh.MinLevel]);
        for (var j = mesh.MinLevel + 1; j <= mesh.MaxLevel; j++)
            kept = Union(Split(kept), Reaching(mesh.Epsilon, defects[j]));
        return kept.Zip(faces.Layer, Math.Min);
    }

    /// <summary>Adds the cells that smaller defects ask for, and those that are too coarse for the values.</summary>
    private void RefineAtFaces(Dictionary<int, Field> defects, Dictionary<int, Field> next)
    {
        wasTooCoarse = false;
        Field? wanted = null;
        for (var j = mesh.MinLevel; j < mesh.MaxLevel; j++)
        {
            var exists = j == mesh.MinLevel ? refined[j].Map(_ => 1) : Split(refined[j - 1]);
            var ofChildren = mesh.Epsilon * Math.Pow(2, j + 1 - mesh.MaxLevel);
            var rough = Reaching(ofChildren, faces.Roughness(exists.Size, mesh.MaxLevel - j))
                .Zip(wanted is null ? exists : Union(exists, Split(wanted)), Math.Min);
            wasTooCoarse |= rough.Zip(exists, Math.Min).Zip(refined[j], (a, b) => a - b).Values.Contains(1);

            wanted = Union(rough, Reaching(ofChildren, Union(defects[j], Merge(defects[j + 1], Math.Max))));
            next[j] = Union(next[j], wanted);
        }
    }

    private static Field Reaching(double bound, Field values) => values.Map(value => value >= bound ? 1 : 0);

    private Field[] Collide(Field[] populations)
    {
        Field[] result = [.. populations.Select(f => f.Map(value => value))];
        var cell = new double[result.Length];
        for (var i = 0; i < result[0].Values.Length; i++)
        {
            for (var h = 0; h < cell.Length; h++)
                cell[h] = result[h].Values[i];
            collide(cell);
            for (var h = 0; h < cell.Length; h++)
                result[h].Values[i] = cell[h];
        }

        return result;
    }

    private Field Stream(Field f, int population)
    {
        foreach (var (axis, shift) in velocities[population].Take(dimension).Index())
            f = f.Along(axis, f.Size[axis], isPeriodic[axis], (k, line) => line[k - shift]);
        return f;
    }

    private Field Reconstruct(Dictionary<int, Field> leaves)
    {
        var levels = new Dictionary<int, Field>(leaves);
        for (var j = mesh.MaxLevel - 1; j >= mesh.MinLevel; j--)
            levels[j] = Field.Select(refined[j], Project(levels[j + 1]), levels[j]);
        var f = levels[mesh.MinLevel];
        for (var j = mesh.MinLevel; j < mesh.MaxLevel; j++)
            f = Field.Select(Split(refined[j]), levels[j + 1], Predict(f));
        return f;
    }

    private Dictionary<int, Field> Levels(Field finest)
    {
        var levels = new Dictionary<int, Field> { [mesh.MaxLevel] = finest };
        for (var j = mesh.MaxLevel; j > mesh.MinLevel; j--)
            levels[j - 1] = Project(levels[j]);
        return levels;
    }

    private static Field Union(Field a, Field b) => a.Zip(b, Math.Max);

    private Field Project(Field f) => OnEachAxis(f, 0.5, (k, line) => (line[2 * k] + line[2 * k + 1]) / 2);

    private Field Merge(Field f, Func<double, double, double> combine) =>
        OnEachAxis(f, 0.5, (k, line) => combine(line[2 * k], line[2 * k + 1]));

    private Field Split(Field f) => OnEachAxis(f, 2, (k, line) => line[k / 2]);

    private Field Dilate(Field set, int radius) => OnEachAxis(set, 1, (k, line) =>
    {
        for (var near = k - radius; near <= k + radius; near++)
        {
            if (line[near] != 0)
                return 1;
        }

        return 0;
    });

    private Field Predict(Field f) => OnEachAxis(f, 2, (k, line) =>
    {
        var slope = 0.0;
        for (var a = 1; a <= mesh.Stencil; a++)
            slope += Coefficients[mesh.Stencil - 1][a - 1] * (line[k / 2 + a] - line[k / 2 - a]);
        return line[k / 2] + (k % 2 == 0 ? slope : -slope);
    });

    /// <summary>Applies a 1D operator along each axis.</summary>
    private Field OnEachAxis(Field f, double scale, Func<int, Field.Line, double> value)
    {
        for (var axis = 0; axis < dimension; axis++)
            f = f.Along(axis, (int)(f.Size[axis] * scale), isPeriodic[axis], value);
        return f;
    }
}
