using MrLbm.Geometry;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;

namespace MrLbm.Boundaries;

/// <summary>A path into a fluid cell that crosses a solid.</summary>
/// <param name="Cell">The finest cell.</param>
/// <param name="Velocity">That of the populations which would enter along it.</param>
/// <param name="Body">The first that the path meets on its way back: see <see cref="Solids.Bodies"/>.</param>
/// <param name="Share">The part of the path between the cell's centre and that body.</param>
internal readonly record struct Cut(Index3 Cell, Index3 Velocity, int Body, double Share)
{
    /// <summary>See <see cref="Patches"/>.</summary>
    public int Patch { get; init; }

    /// <summary>Whether the path goes on from the cell into plain fluid.</summary>
    public bool HasFluidBehind { get; init; }
}

/// <summary>The paths that the obstacles cut: those that start in a solid, and those that pass through one.</summary>
/// <remarks>A rank finds and keeps those into the cells of its box. All ranks make it together.</remarks>
internal sealed class Surface
{
    private const int CellsPerJob = 64;

    private readonly Model model;
    private readonly FacePlans faces;
    private readonly (Index3 Velocity, int[] Populations)[] directions;
    private readonly int[] allBodies;
    private readonly HashSet<(Index3 Cell, Index3 Velocity)> thin;

    /// <exception cref="SetupException">An obstacle has no effect.</exception>
    public Surface(Model model, FacePlans faces)
    {
        (this.model, this.faces, allBodies) = (model, faces, [.. Enumerable.Range(0, model.Solids.Bodies.Length)]);
        directions = [.. Enumerable.Range(0, model.PopulationCount).GroupBy(h => model.Velocities[h])
            .Where(group => group.Key != default).Select(group => (group.Key, group.ToArray()))];

        // The cells beside the box are crossed by cuts from one reach further, and each of these has another end.
        Near = new NearCells(model, margin: 1 + 2 * model.Velocities.Reach);

        var found = new List<Cut>[(Near.Cells.Length + CellsPerJob - 1) / CellsPerJob];
        model.Team.For(found.Length, (job, _) =>
        {
            found[job] = [];
            for (var i = job * CellsPerJob; i < Math.Min(Near.Cells.Length, (job + 1) * CellsPerJob); i++)
                AddCuts(Near.Cells[i], Near.BodiesAt(i), found[job]);
        });

        // A path between two fluid cells is cut from both its ends or from neither, or else mass would be lost.
        var all = found.SelectMany(cuts => cuts);
        thin = [.. all.Where(IsThin).Select(cut => (cut.Cell, cut.Velocity))];
        thin.ExceptWith([.. thin.Where(IsOneSided)]);
        all = all.Where(cut => !IsThin(cut) || thin.Contains((cut.Cell, cut.Velocity)));

        Cells = new(model.Grid, new(model.Grid.Dimension), model.Grid.MaxLevel);
        foreach (var (cell, velocity, _, _) in all)
        {
            Cells.Add(cell);
            Cells.Add(Fold(cell - velocity));
            Cells.Add(Fold(cell + velocity));
        }

        Cuts = [.. all.Where(cut => model.Subdomain.Own.Contains(cut.Cell))];
        RequireEffect();
        (var patches, PatchCount) = Patches.Of(model, this);
        foreach (var (index, cut) in Cuts.Index())
        {
            var hasFluidBehind = NextTo(cut.Cell, cut.Velocity) is not null;
            Cuts[index] = cut with { Patch = patches[index], HasFluidBehind = hasFluidBehind };
        }
    }

    public NearCells Near { get; }

    /// <summary>The scheme's velocities but 0, each once.</summary>
    public Index3[] Velocities => field ??= Array.ConvertAll(directions, direction => direction.Velocity);

    /// <summary>In the order of their cells.</summary>
    public Cut[] Cuts { get; }

    /// <summary>Those of all ranks.</summary>
    public int PatchCount { get; }

    /// <summary>The finest cells that the links read or cross: all in and beside the box, and some beyond.</summary>
    public CellMasks Cells { get; }

    /// <summary>The cuts into the cells that a partition gives this rank, in order. All ranks call it.</summary>
    public Cut[] CutsIn(Partition partition)
    {
        if (partition == model.Boxes)
            return Cuts;
        var mail = new Mail<Cut>(model.Ranks);
        foreach (var cut in Cuts)
            mail.Add(partition.OwnerOfCell(model.Grid.MaxLevel, cut.Cell), cut);
        return [.. mail.Deliver().SelectMany(box => box.Items).OrderBy(cut => model.Grid.Finest.Flatten(cut.Cell))];
    }

    public int ObstacleOf(Cut cut) => model.Solids.Bodies[cut.Body].Obstacle;

    /// <summary>The populations that a cut stops. A face that sends back along the same path keeps its own.</summary>
    public IEnumerable<int> PopulationsOf(Cut cut) =>
        Array.Find(directions, direction => direction.Velocity == cut.Velocity).Populations
            .Where(population => Travels(population, cut.Cell));

    /// <summary>The cell that the populations of a fluid cell of the box go to, if that is plain fluid.</summary>
    public Index3? NextTo(Index3 cell, Index3 velocity)
    {
        var next = Fold(cell + velocity);
        var isBlocked = model.Grid.IsBeyond(model.Grid.MaxLevel, cell + velocity) || model.Solids.Contains(next) ||
            (thin.Count > 0 && thin.Contains((cell, -velocity)));
        return isBlocked ? null : next;
    }

    /// <summary>Where a cut meets its body, in that body's own coordinates.</summary>
    public Point PointOf(Cut cut) =>
        model.Solids.Bodies[cut.Body].Own(new LinkPath(model.Grid, cut.Cell, -cut.Velocity).At(cut.Share));

    /// <summary>The unit normal there, which points into the fluid.</summary>
    public Point NormalOf(Cut cut) =>
        new LinkPath(model.Grid, cut.Cell, -cut.Velocity).NormalAt(model.Solids.Bodies[cut.Body]);

    /// <summary>The normal of a cut's body at the point nearest to its cell, given one that is close to it.</summary>
    public Point NormalBefore(Cut cut, Point guess)
    {
        var body = model.Solids.Bodies[cut.Body];
        var from = body.Own(model.Grid.CentreOf(cut.Cell));
        var to = from - 2 * model.Velocities.Reach * model.Grid.Dx * guess;
        if (!model.Grid.Finest.Contains(cut.Cell - cut.Velocity) || body.Body.FirstHit(from, to) is not { } share)
            return guess;

        var own = body.Normals.NormalAt(from, to, share);
        var normal = Point.Of(axis => axis < model.Grid.Dimension ? own[axis] : 0).Unit;
        return normal.Dot(guess) > Contact.SameFacet ? normal : guess;
    }

    /// <summary>A few hundred of those points on one obstacle. All ranks ask together.</summary>
    public Point[] SomePointsOn(int obstacle)
    {
        var own = Array.FindAll(Cuts, cut => ObstacleOf(cut) == obstacle);
        var keys = Array.ConvertAll(
            own, cut => model.Grid.Finest.Flatten(cut.Cell) * Velocities.Length + Velocities.IndexOf(cut.Velocity));
        return EvenSample.Of(model.Ranks, keys, most: 256, index => PointOf(own[index]));
    }

    private bool Travels(int population, Index3 cell) => faces.For(population, cell) is null or { Slides: true };

    private bool IsThin(Cut cut) => !model.Solids.Contains(Fold(cut.Cell - cut.Velocity));

    private bool IsOneSided((Index3 Cell, Index3 Velocity) path)
    {
        var back = -path.Velocity * new LinkPath(model.Grid, path.Cell, -path.Velocity).DirectionsAt(1);
        return Velocities.Contains(back) && !thin.Contains((Fold(path.Cell - path.Velocity), back));
    }

    private void AddCuts(Index3 cell, ReadOnlySpan<int> nearby, List<Cut> cuts)
    {
        foreach (var (velocity, populations) in directions)
        {
            var isInside = model.Grid.Finest.Contains(cell - velocity);
            if (!isInside && !Array.Exists(populations, population => Travels(population, cell)))
                continue;

            var cut = FirstCut(cell, velocity, isInside ? nearby : allBodies);
            if (cut is null && model.Solids.ObstacleAt(Fold(cell - velocity)) is >= 0 and var obstacle)
            {
                cut = FirstCut(cell, velocity, allBodies) ??
                    new(cell, velocity, Array.FindIndex(model.Solids.Bodies, body => body.Obstacle == obstacle), 0.5);
            }

            if (cut is not null)
                cuts.Add(cut.Value);
        }
    }

    private Cut? FirstCut(Index3 cell, Index3 velocity, ReadOnlySpan<int> bodies)
    {
        var (path, first) = (new LinkPath(model.Grid, cell, -velocity), default(Cut?));
        foreach (var body in bodies)
        {
            // A surface that is half-way but for round-off needs no interpolation.
            if (path.FirstHit(model.Solids.Bodies[body]) is { } share && !(share >= first?.Share))
                first = new(cell, velocity, body, Math.Abs(share - 0.5) < 1e-10 ? 0.5 : share);
        }

        return first;
    }

    /// <summary>A speck that happens to lie on a link or two has none that could be trusted.</summary>
    private void RequireEffect()
    {
        var speck = model.Grid.Dimension == 1 ? 0 : 1 << model.Grid.Dimension;
        var present = model.Solids.Runs.Select(run => run.Obstacle).ToHashSet();
        var cells = new long[model.Setup.Obstacles.Count];
        foreach (var cut in Cuts.Where(cut => !present.Contains(ObstacleOf(cut)))
            .DistinctBy(cut => (ObstacleOf(cut), cut.Cell)))
            cells[ObstacleOf(cut)]++;
        model.Ranks.Reduce(cells, Combining.Sum);
        var problems = model.Setup.Obstacles.Where((_, index) => !present.Contains(index) && cells[index] <= speck)
            .Select(obstacle => new SetupProblem($"obstacle.{obstacle.Name}",
                "it has no finest cell of its own, and is no plate between cells. Its shape must be negative inside " +
                "the solid and within the domain; if it is that small, raise max_level.")).ToList();
        if (problems.Count > 0)
            throw new SetupException(problems);
    }

    private Index3 Fold(Index3 cell) =>
        model.Grid.Finest.Contains(cell) ? cell : model.Grid.Fold(model.Grid.MaxLevel, cell);
}
