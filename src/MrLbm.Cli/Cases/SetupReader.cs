namespace MrLbm.Cli;

/// <summary>Reads the mesh, the domain and its faces. <see cref="Setup.Check"/> judges the values afterwards.</summary>
internal static class SetupReader
{
    public static readonly string[] AxisNames = ["x", "y", "z"];

    /// <summary>Reads <c>[mesh]</c>, and adds <c>dx</c> to the scope.</summary>
    public static MeshOptions ReadMesh(Section section, Scope scope)
    {
        var min = scope.Integer(section.Required("min_level", "2"));
        var max = scope.Integer(section.Required("max_level", "9"));
        var unit = section.Optional("unit") is { } given ? scope.Positive(given) : 1;
        var mesh = new MeshOptions(min ?? 0, max ?? min ?? 0);
        mesh = mesh with
        {
            Unit = unit ?? 1,
            Tolerance = scope.Number(section.Optional("tolerance")),
            Regularity = section.Optional("regularity") is { Value: double.PositiveInfinity or "inf" }
                ? double.PositiveInfinity
                : scope.Number(section.Optional("regularity")) ?? mesh.Regularity,
            Stencil = scope.Integer(section.Optional("stencil")) ?? mesh.Stencil,
            Collision = section.Choice(section.Optional("collision"), "a collision", "leaves", "reconstructed") == 1
                ? Collision.Reconstructed
                : Collision.Leaves,
            Precision = section.Choice(section.Optional("precision"), "a precision", "double", "single") == 1
                ? Precision.Single
                : Precision.Double,
        };
        if (scope.Number(section.Optional("epsilon")) is { } epsilon)
            mesh = mesh with { Epsilon = epsilon };
        if (section.Choice(section.Optional("adapt"), "a way to adapt", "every-step", "auto") is { } way)
            mesh = mesh with { Adapt = way == 1 ? Adapt.Auto : Adapt.EveryStep };
        section.Close();

        if (min is null || unit is null)
            section.Mistakes.Silence("domain");
        var knowsDx = max is >= 0 and <= 64 && unit is not null;
        if (!knowsDx)
            section.Mistakes.Silence("parameters");
        scope.Define("dx", knowsDx ? mesh.Dx : null);
        return mesh;
    }

    public static Setup Read(Section file, MeshOptions mesh, SchemeInfo? info, Scope scope)
    {
        var (domain, boundary) = (file.Inner("domain"), file.Inner("boundary"));
        var given = Array.FindLastIndex(Array.ConvertAll(AxisNames, domain.Optional), entry => entry is not null) + 1;
        var dimension = info?.Dimension ?? Math.Max(1, given);
        var faceScope = scope.InSpace(dimension, Expression.Time);
        var axes = new Axis?[AxisNames.Length];
        foreach (var (index, name) in AxisNames.Index())
        {
            if (index >= dimension && domain.Optional(name) is null)
            {
                string[] keys = [name, $"{name}_min", $"{name}_max"];
                foreach (var entry in keys.Select(boundary.Optional).OfType<Entry>())
                    file.Mistakes.Add(entry, $"is given, but the domain has no {name} axis. Remove it.");
                continue;
            }

            var ends = scope.Numbers(domain.Required(name, "[0, 1]"), 2, "[0, 1]") ?? [0, mesh.Unit];
            var (low, high) = ReadFaces(boundary, name, isNeeded: index < dimension, faceScope);
            axes[index] = new Axis(ends[0], ends[1], low, high);
        }

        domain.Close();
        boundary.Close();
        return new Setup(mesh, axes[0]!, axes[1], axes[2])
        {
            Obstacles = PlacedReader.ReadObstacles(file, info, axes[..dimension]!, scope),
        };
    }

    private static (Face Low, Face High) ReadFaces(Section boundary, string axis, bool isNeeded, Scope scope)
    {
        string[] sides = [$"{axis}_min", $"{axis}_max"];
        var both = FaceReader.Read(boundary.Optional(axis), boundary, scope);
        var faces = Array.ConvertAll(sides, side =>
            boundary.Optional(side) is { } entry ? FaceReader.Read(entry, boundary, scope) : both);

        var absent = Array.FindAll(sides, side => boundary.Optional(side) is null);
        if (isNeeded && absent.Length > 0)
            boundary.Required(absent.Length == 1 && boundary.Optional(axis) is null ? absent[0] : axis, "\"outflow\"");
        if (faces.Contains(null))
            boundary.Mistakes.Silence([.. sides.Append(axis).Select(boundary.Entry.KeyOf)]);
        return (faces[0] ?? Face.Outflow, faces[1] ?? Face.Outflow);
    }
}
