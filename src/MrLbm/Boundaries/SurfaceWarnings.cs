using MrLbm.Geometry;
using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Boundaries;

/// <summary>Finds the obstacles that the mesh shows otherwise than they are meant.</summary>
internal sealed class SurfaceWarnings(Model model, Surface surface)
{
    /// <summary>The boxes that are tried around one cell, in search of a solid that no link meets.</summary>
    private const int MostBoxes = 400;

    /// <summary>The smallest of them, in cells.</summary>
    private const double LeastWidth = 1.0 / 512;

    /// <summary>All ranks go through them together.</summary>
    public IEnumerable<SetupProblem> Find() =>
        Enumerable.Range(0, model.Grid.Dimension).Where(model.Grid.IsPeriodic).SelectMany(CutOff).Concat(Unseen());

    /// <summary>
    /// The steps of voxels differ from layer to layer anyway, so the two sides must differ by much more.
    /// </summary>
    private IEnumerable<SetupProblem> CutOff(int axis)
    {
        var (grid, solids) = (model.Grid, model.Solids);
        var (last, outwards) = (grid.Finest[axis] - 1, default(Index3).With(axis, 1));
        var layer = CellBox.Of(grid.Finest.With(axis, 1));
        if (!solids.MayReach(grid.MaxLevel, layer) && !solids.MayReach(grid.MaxLevel, layer.With(axis, last, last)))
            yield break;

        var found = new Dictionary<int, (int Across, int Within, Point Where)>();
        foreach (var cell in layer.Size.All())
        {
            var obstacle = Math.Max(solids.ObstacleAt(cell), solids.ObstacleAt(cell.With(axis, last)));
            if (obstacle < 0 || model.Setup.Obstacles[obstacle].Periodic)
                continue;

            var low = grid.PointOnPath(cell, -outwards, 0.5 - 1e-6);
            var high = grid.PointOnPath(cell.With(axis, last), outwards, 0.5 - 1e-6);
            var grain = model.Setup.Obstacles[obstacle].Body?.Grain ?? 0;
            var (across, within, where) = found.GetValueOrDefault(obstacle);
            var differs = IsSolid(low) != IsSolid(high);
            within += Differs(low, grain) + Differs(high, -grain);
            found[obstacle] = (across + (differs ? 1 : 0), within, differs ? (IsSolid(low) ? low : high) : where);
        }

        foreach (var (obstacle, (_, _, where)) in found.Where(pair => pair.Value.Across > 2 * pair.Value.Within))
        {
            var name = model.Setup.Obstacles[obstacle].Name;
            var onFace = where.With(axis, grid.Coordinate(axis, Math.Round(grid.IndexAt(axis, where) + 0.5) - 0.5));
            yield return new($"obstacle.{name}",
                $"{name} is cut off at a periodic face: it is solid at {onFace.Describe(grid.Dimension)}, and the " +
                "other side is fluid. Set periodic = true to let it come back there, or make both sides match.");
        }

        int Differs(Point point, double step) =>
            step != 0 && IsSolid(point) != IsSolid(point.With(axis, point[axis] + step)) ? 1 : 0;
    }

    private bool IsSolid(Point point) => Array.Exists(model.Solids.Bodies, body => body.ShapeAt(point) < 0);

    private IEnumerable<SetupProblem> Unseen() =>
        from part in model.Ranks.Join([.. UnseenInBox()]).OrderBy(part => part.Cell).DistinctBy(part => part.Obstacle)
        let name = model.Setup.Obstacles[part.Obstacle].Name
        select new SetupProblem($"obstacle.{name}",
            $"a part of {name} at {part.Point.Describe(model.Grid.Dimension)} is so thin that no link meets it, " +
            "and the flow does not feel it. Raise max_level, or make it thicker.");

    /// <summary>The first such part of each obstacle among this rank's cells.</summary>
    private IEnumerable<(long Cell, int Obstacle, Point Point)> UnseenInBox()
    {
        var (grid, warned) = (model.Grid, new HashSet<int>());
        var centres = CellBox.Of(grid.Finest).Centres(grid);
        foreach (var (index, cell) in surface.Near.Cells.Index())
        {
            if (!model.Subdomain.Own.Contains(cell) || surface.Cells.Contains(cell) ||
                Index3.Range(cell - grid.OnAxes(1), cell + grid.OnAxes(1)).Where(grid.Finest.Contains)
                    .Any(surface.Cells.Contains))
                continue;

            // Between the last centres and a face, the face's rule holds.
            var own = new CellBox(cell, cell).Around(grid, 0.5);
            own = new(
                Point.Of(axis => Math.Max(own.Min[axis], centres.Min[axis])),
                Point.Of(axis => Math.Min(own.Max[axis], centres.Max[axis])));
            foreach (var body in surface.Near.BodiesAt(index).ToArray().Select(number => model.Solids.Bodies[number]))
            {
                if (warned.Contains(body.Obstacle) || PointInside(body, own) is not { } point)
                    continue;
                warned.Add(body.Obstacle);
                yield return (grid.Finest.Flatten(cell), body.Obstacle, point);
            }
        }
    }

    /// <summary>Halves the boxes that the body may reach into, the largest first.</summary>
    private Point? PointInside(PlacedBody body, BoundingBox start)
    {
        var boxes = new Queue<BoundingBox>([start]);
        for (var tried = 0; tried < MostBoxes && boxes.TryDequeue(out var box); tried++)
        {
            var (middle, size) = (box.Centre, box.Size);
            if (body.ShapeAt(middle) < 0)
                return middle;

            var axis = size.X >= size.Y && size.X >= size.Z ? 0 : size.Y >= size.Z ? 1 : 2;
            if (size[axis] < LeastWidth * model.Grid.Dx || !body.MayHaveSurfaceIn(box))
                continue;
            boxes.Enqueue(box with { Max = box.Max.With(axis, middle[axis]) });
            boxes.Enqueue(box with { Min = box.Min.With(axis, middle[axis]) });
        }

        return null;
    }
}
