using MrLbm.Boundaries;
using MrLbm.Geometry;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;
using MrLbm.Tests.Dense;

namespace MrLbm.Tests.Start;

/// <summary>Holds the solids, their links and their margins against a visit to every cell.</summary>
public sealed class GeometryTests
{
    [Fact]
    public void SubdivisionFindsTheCellsWhoseCentresAreInside() => Check((model, random) =>
    {
        var (grid, solids, obstacles) = (model.Grid, model.Solids, model.Setup.Obstacles.ToList());
        var expected = grid.Finest.All()
            .Select(cell => (cell, obstacles.FindIndex(obstacle => obstacle.Shape(grid.CentreOf(cell)) < 0))).ToList();

        Assert.Equal(expected, grid.Finest.All().Select(cell => (cell, solids.ObstacleAt(cell))));
        Assert.Equal(
            expected.Where(pair => pair.Item2 >= 0),
            solids.Runs.SelectMany(run =>
                Enumerable.Range(0, run.Length).Select(x => (run.First.Lane(x), run.Obstacle))));
        Assert.Equal(
            new Solids(grid, obstacles.ConvertAll(each => each with { Bounds = null }), model.Team, model.Ranks).Runs,
            solids.Runs);

        for (var trial = 0; trial < 30; trial++)
        {
            var first = Index3.Of(axis => random.Next(grid.Finest[axis]));
            var last = Index3.Of(axis => Math.Min(first[axis] + random.Next(6), grid.Finest[axis] - 1));
            var cells = Index3.Range(first, last).ToList();
            Assert.Equal(!cells.Exists(solids.Contains), solids.IsAllFluid(new(first, last)));
            Assert.Equal(cells.TrueForAll(solids.Contains), solids.IsAllSolid(new(first, last)));
        }
    });

    [Fact]
    public void CutsAreThePathsThatCrossASolid() => Check((model, _) =>
    {
        var (grid, solids) = (model.Grid, model.Solids);
        var cuts = SurfaceOf(model).Cuts.ToDictionary(cut => (cut.Cell, cut.Velocity), cut => cut.Share);
        var velocities = Enumerable.Range(0, model.PopulationCount).Select(h => model.Velocities[h]).Distinct()
            .ToList();
        foreach (var cell in grid.Finest.All().Where(cell => !solids.Contains(cell)))
        {
            foreach (var velocity in velocities.Where(velocity => velocity != default))
            {
                var path = new LinkPath(grid, cell, -velocity);
                var isCut = cuts.TryGetValue((cell, velocity), out var share);
                if (solids.Contains(grid.Fold(grid.MaxLevel, cell - velocity)) || IsSolid(0.3) || IsSolid(0.7))
                    Assert.True(isCut, $"{cell} {velocity} is not cut.");
                if (isCut)
                    Assert.Equal((false, true), (IsSolid(Math.Max(0, share - 1e-7)), IsSolid(share + 1e-7)));

                bool IsSolid(double at) => model.Setup.Obstacles.Any(obstacle => obstacle.Shape(path.At(at)) < 0);
            }
        }
    });

    [Fact]
    public void MarginsAreTheCellsNearTheSurface() => Check((model, random) =>
    {
        var (grid, surface, shape) = (model.Grid, SurfaceOf(model), new TileShape(model.Grid.Dimension));
        var inner = random.Next(1, 3);
        var outer = inner + random.Next(2);
        var margins = new ObstacleMargins(model, surface.Cells, [], shape, inner, outer);
        var pinnedTiles = new HashSet<(int, Index3)>();
        for (var level = grid.MinLevel; level <= grid.MaxLevel; level++)
        {
            var (pinned, ignored) = (Near(level, outer), Near(level, inner));
            foreach (var tile in grid.CellsAt(level).All().Select(cell => cell / shape.Extent).Distinct())
            {
                var first = tile * shape.Extent;
                var expected = new ObstacleCells(
                    shape.Where(cell => model.Solids.Contains(level, first + cell)),
                    shape.Where(cell => pinned.Contains(first + cell)),
                    shape.Where(cell => ignored.Contains(first + cell)));
                Assert.Equal(expected, margins.Of(level, tile));
                if (expected.Pinned != 0)
                    pinnedTiles.Add((level, tile));
            }
        }

        Assert.True(pinnedTiles.SetEquals(margins.PinnedTiles));

        HashSet<Index3> Near(int level, int radius) => level == grid.MaxLevel ? [] :
        [
            .. surface.Cuts.SelectMany(cut => new[] { cut.Cell - cut.Velocity, cut.Cell, cut.Cell + cut.Velocity })
                .Select(cell => grid.Fold(grid.MaxLevel, cell) >> (grid.MaxLevel - level)).Distinct()
                .SelectMany(cell => Index3.Range(cell - grid.OnAxes(radius), cell + grid.OnAxes(radius)))
                .Select(cell => grid.Fold(level, cell)),
        ];
    });

    private static Surface SurfaceOf(Model model) => new(model, new FacePlans(model));

    private static void Check(Action<Model, Random> property) => RandomCase.Check(60, seed =>
    {
        var problem = new RandomCase(seed);
        problem.Velocities = [.. problem.Velocities.Select(w => Array.ConvertAll(w, c => Math.Clamp(c, -2, 2)))];
        RandomShapes.MakeSymmetric(problem);
        var setup = problem.Setup with { Obstacles = new RandomShapes(problem, seed).NextObstacles() };
        using var team = new Team(1 + seed % 2);
        property(new(FreeScheme<GeometryTests>.Create(problem.Dimension, problem.Velocities), setup, team), new(seed));
    });
}
