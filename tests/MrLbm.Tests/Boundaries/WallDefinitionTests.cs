using MrLbm.Tests.Dense;

namespace MrLbm.Tests.Boundaries;

/// <summary>
/// A rule acts on the reconstruction along its whole face, and keeps finest cells where it acts on the flow.
/// </summary>
public sealed class WallDefinitionTests
{
    [Fact]
    public void WallsFollowTheDenseDefinition() => RandomCase.Check(40, seed =>
    {
        var problem = WithWalls(seed);
        DenseMethod? dense = null;
        dense = problem.StartDense((before, after) =>
            dense!.KeptAtFaces = BounceBack(problem, before, after, problem.Setup.Mesh.Epsilon));
        dense.KeptAtFaces = BounceBack(
            problem, dense.Populations, [.. dense.Populations.Select(f => f.Map(value => value))], 0);

        using var simulation = problem.Start<WallDefinitionTests>();
        for (var step = 0; step < 5; step++)
        {
            dense.Step();
            simulation.Step();
            simulation.AssertEquals(dense);
        }
    });

    [Fact]
    public void ASavedStateRemembersWhereTheWallsAct() => RandomCase.Check(15, seed =>
    {
        using var original = WithWalls(seed).Start<WallDefinitionTests>();
        original.Step(3);
        using var resumed = original.SaveAndRestore();
        original.Step(4);
        Outcome.AssertClose(original.Finest(), resumed.FinestAfter(4), 0);
    });

    /// <summary>Walls at the low end of x and, where it is not periodic, at both ends of the last axis.</summary>
    private static RandomCase WithWalls(int seed)
    {
        var problem = new RandomCase(seed, cells: 3000);
        var reach = problem.Size[..problem.Dimension].Min();
        int[][] half = [.. problem.Velocities.Select(w =>
            w.Select(component => Math.Clamp(component, -reach, reach)).ToArray())];
        var opposites = half.Select(w => w.Select(component => -component).ToArray());
        problem.Velocities = [.. half.Concat(opposites).DistinctBy(w => (w[0], w[1], w[2]))];

        var setup = problem.Setup;
        setup = setup with
        {
            X = new(0, setup.X.Max, Face.Wall, Face.Outflow),
            Z = Walled(setup.Z),
            Y = setup.Z is null ? Walled(setup.Y) : setup.Y,
        };
        problem.Setup = seed % 5 == 0 ? setup with { Mesh = setup.Mesh.ToUniform() } : setup;
        return problem;

        static Axis? Walled(Axis? axis) => axis?.MinFace == Face.Outflow ? new(0, axis.Max, Face.Wall) : axis;
    }

    /// <returns>The cells where a population changed by the threshold or more.</returns>
    private static Field BounceBack(RandomCase problem, Field[] before, Field[] after, double threshold)
    {
        var (axes, size) = (problem.Setup.Axes, problem.Size);
        return Field.Of(size, cell =>
        {
            var acts = false;
            foreach (var (h, w) in problem.Velocities.Index())
            {
                var (source, hitsWall) = (cell.ToArray(), false);
                foreach (var (a, axis) in axes.Index())
                {
                    var origin = cell[a] - w[a];
                    if (axis.MinFace == Face.Periodic || (origin >= 0 && origin < size[a]))
                        continue;
                    source[a] = origin < 0 ? -1 - origin : 2 * size[a] - 1 - origin;
                    hitsWall |= (origin < 0 ? axis.MinFace : axis.MaxFace) == Face.Wall;
                }

                if (!hitsWall)
                    continue;
                var opposite = Array.FindIndex(
                    problem.Velocities, v => v.Zip(w).All(pair => pair.First == -pair.Second));
                var value = before[opposite][source];
                acts |= Math.Abs(value - after[h][cell]) >= threshold;
                after[h].Values[cell[0] + size[0] * (cell[1] + size[1] * cell[2])] = value;
            }

            return acts ? 1 : 0;
        });
    }
}
