namespace MrLbm.Tests.Dense;

/// <summary>
/// Walls, slip faces and fixed faces of a <see cref="FreeScheme{TOwner}"/>, link by link on the finest level. It shares
/// no code with the runtime.
/// </summary>
internal sealed class DenseFaces
{
    private readonly Setup setup;
    private readonly int[][] velocities;
    private readonly int[] size;
    private readonly List<Link> links = [];

    public DenseFaces(Setup setup, int[][] velocities, int[] size)
    {
        (this.setup, this.velocities, this.size) = (setup, velocities, size);
        var reach = Math.Max(1, velocities.SelectMany(w => w).Max(Math.Abs));
        Layer = Field.Of(size, cell =>
        {
            links.AddRange(velocities.Select((_, h) => LinkInto([.. cell], h)).OfType<Link>());
            return Sides.Any(side => Depth(cell, side, size) < reach) ? 1 : 0;
        });
    }

    /// <summary>The finest cells within the scheme's reach of a face with a rule.</summary>
    public Field Layer { get; }

    /// <summary>The faces with a rule, as 2 * axis, and 1 more for the high one.</summary>
    private IEnumerable<int> Sides => Enumerable.Range(0, 2 * setup.Axes.Count).Where(side => Rank(FaceOf(side)) > 0);

    /// <summary>A face that sends in <see cref="FixedValue"/>.</summary>
    public static Face Fixed(int populations) => Enumerable.Range(0, populations)
        .Aggregate(Face.Fixed, (face, h) => face.With($"f{h}", point => FixedValue(h, [point.X, point.Y, point.Z])));

    /// <summary>Replaces the streamed populations that came through a face.</summary>
    public void Apply(Field[] before, Field[] after)
    {
        foreach (var link in links)
        {
            after[link.Population].Values[IndexOf(link.Cell, size)] =
                link.Value ?? before[link.Reflected][link.Source];
        }
    }

    /// <summary>For each cell of a level, the most that a rule sends in beyond what the cell has at the face.</summary>
    public Field Defects(Field[] collided, int gap)
    {
        var cells = collided[0].Size;
        foreach (var side in Sides)
            collided = [.. collided.Select(f => Extrapolated(f, side, gap))];

        var defects = Field.Of(cells, _ => 0);
        foreach (var bundle in links.GroupBy(link =>
            (Cell: IndexOf([.. link.Cell.Select(index => index >> gap)], cells), link.Population, link.Crossed)))
        {
            var (cell, population, _) = bundle.Key;
            var incoming = bundle.Average(link => link.Value ?? collided[link.Reflected].Values[cell]);
            var defect = Math.Abs(incoming - collided[population].Values[cell]);
            defects.Values[cell] = Math.Max(defects.Values[cell], defect);
        }

        return defects;
    }

    /// <summary>For each cell of a level, how far a fixed value departs from what the neighbours predict.</summary>
    public Field Roughness(int[] cells, int gap) => Field.Of(cells, cell => Sides
        .Where(side => Rank(FaceOf(side)) == 2 && Depth(cell, side, cells) == 0)
        .Select(side => Departure(cell, side, cells, width: 1 << gap))
        .DefaultIfEmpty()
        .Max());

    /// <summary>The values are linear, so only their slope can be missed, and that shows most in a corner.</summary>
    private double Departure(int[] cell, int side, int[] cells, int width)
    {
        var departure = 0.0;
        foreach (var (a, axis) in setup.Axes.Index().Where(axis => axis.Index != side / 2))
        {
            var (below, above) = axis.MinFace == Face.Periodic
                ? ((cell[a] + cells[a] - 1) % cells[a], (cell[a] + 1) % cells[a])
                : (Math.Max(cell[a] - 1, 0), Math.Min(cell[a] + 1, cells[a] - 1));
            var step = new double[3];
            step[a] = setup.Mesh.Dx;
            var slope = FixedValue(0, step) - FixedValue(0, [0, 0, 0]);
            departure += Math.Abs(slope * (1 - (above - below) / 2.0)) * (width - 1) / 2;
        }

        return departure;
    }

    private static double FixedValue(int population, double[] point) =>
        0.3 + 0.002 * (population % 3 - 1) * (point[0] + 2 * point[1] - point[2]);

    private static int IndexOf(int[] cell, int[] size) => cell[0] + size[0] * (cell[1] + size[1] * cell[2]);

    private static int Depth(int[] cell, int side, int[] size) =>
        side % 2 == 0 ? cell[side / 2] : size[side / 2] - 1 - cell[side / 2];

    /// <summary>Of several faces, the one of the highest rank rules.</summary>
    private static int Rank(Face face) =>
        face == Face.Periodic || face == Face.Outflow ? 0 : face == Face.Slip ? 1 : face == Face.Wall ? 3 : 2;

    /// <summary>Takes the cells at a face to their first finest cell, on the line through their sibling.</summary>
    private static Field Extrapolated(Field f, int side, int gap) => Field.Of(f.Size, cell =>
    {
        var (own, index) = (f[cell], cell[side / 2]);
        if (Depth(cell, side, f.Size) > 0 || index % 2 != side % 2 || f.Size[side / 2] == 1)
            return own;
        cell[side / 2] ^= 1;
        return own + (0.5 - 0.5 / (1 << gap)) * (own - f[cell]);
    });

    private Face FaceOf(int side) => side % 2 == 0 ? setup.Axes[side / 2].MinFace : setup.Axes[side / 2].MaxFace;

    private Link? LinkInto(int[] cell, int population)
    {
        var w = velocities[population];
        var crossed = Enumerable.Range(0, 2 * setup.Axes.Count).Where(side =>
            FaceOf(side) != Face.Periodic && Depth(cell, side, size) < (side % 2 == 0 ? 1 : -1) * w[side / 2]).ToList();
        if (crossed.TrueForAll(side => Rank(FaceOf(side)) == 0))
            return null;

        var ruler = crossed.MaxBy(side => Rank(FaceOf(side)));
        var (isSlip, isWall) = (FaceOf(ruler) == Face.Slip, FaceOf(ruler) == Face.Wall);
        var (source, reflected, point) = (new int[3], new int[3], new double[3]);
        foreach (var (a, axis) in setup.Axes.Index())
        {
            var (origin, n, side) = (cell[a] - w[a], size[a], crossed.Find(side => side / 2 == a));
            var crosses = crossed.Exists(side => side / 2 == a);
            source[a] = crosses ? (origin < 0 ? -1 - origin : 2 * n - 1 - origin)
                : isSlip ? (origin % n + n) % n
                : cell[a];
            reflected[a] = !isSlip || (crosses && FaceOf(side) == Face.Slip) ? -w[a] : w[a];

            var place = cell[a] + 0.5 - w[a] * (Depth(cell, ruler, size) + 0.5) / Math.Abs(w[ruler / 2]);
            point[a] = setup.Mesh.Dx * (axis.MinFace == Face.Periodic ? (place % n + n) % n : Math.Clamp(place, 0, n));
        }

        return new(
            cell, population, crossed.Sum(side => 1 << side), source,
            Array.FindIndex(velocities, v => v.SequenceEqual(reflected)),
            isSlip || isWall ? null : FixedValue(population, point));
    }

    /// <summary>A population that enters a finest cell: a given value, or else a reflected population.</summary>
    private sealed record Link(int[] Cell, int Population, int Crossed, int[] Source, int Reflected, double? Value);
}
