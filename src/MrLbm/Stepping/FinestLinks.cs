using MrLbm.Boundaries;
using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Stepping;

/// <summary>Evaluates all rules on the finest level, between the two halves of a <see cref="LinkTable"/>.</summary>
internal sealed class FinestLinks
{
    private readonly Model model;
    private readonly Boundary boundary;
    private readonly List<(FacePlan Plan, Index3 Cell, int Reflected, int Mirror, int Result)> faces = [];
    private readonly List<(FaceTerms Terms, int[] Cells, int[] Results)> groups = [];
    private readonly (int Outgoing, int Other, int Result)[] obstacles;
    private readonly double[] rows;
    private readonly double[] terms = new double[FaceTerms.MaxCells];

    public FinestLinks(Model model, Boundary boundary)
    {
        (this.model, this.boundary, rows) = (model, boundary, new double[FaceTerms.MaxCells * model.PopulationCount]);
        var grid = model.Grid;
        var blocked = boundary.Obstacles.Surface.Links.Select(link => link.Target).ToHashSet();
        foreach (var cell in LayerCells().Where(cell => !model.Solids.Contains(cell)))
        {
            for (var h = 0; h < model.PopulationCount; h++)
            {
                if (boundary.Faces.For(h, cell) is { } plan && !blocked.Contains(new(cell, h)))
                {
                    faces.Add((plan, cell, Table.Read(plan.SourceOf(cell, grid), plan.Reflected),
                        Table.Read(grid.Fold(grid.MaxLevel, cell - plan.Velocity), h), Table.Write(cell, h)));
                }
            }
        }

        foreach (var chunk in faces.Where(link => link.Plan.Values is not null).Chunk(FaceTerms.MaxCells))
        {
            groups.Add((
                new(model, [.. chunk.Select((link, i) => (i, new LinkBundle(link.Plan, link.Cell, link.Cell)))]),
                [.. chunk.Select(link => Table.ReadAll(link.Cell, model.PopulationCount))],
                [.. chunk.Select(link => link.Result)]));
        }

        obstacles = [.. boundary.Obstacles.Surface.Links.Select(link => (
            Table.Read(link.Outgoing.Cell, link.Outgoing.Population),
            Table.Read(link.Other.Cell, link.Other.Population),
            Table.Write(link.Target.Cell, link.Target.Population)))];
        Acts = [.. faces.Select(_ => true)];
        Table.Seal();
    }

    public LinkTable Table { get; } = new();

    public IEnumerable<Index3> FaceCells => faces.Select(link => link.Cell);

    public bool[] Acts { get; }

    public void Evaluate(long step)
    {
        var (before, after) = (Table.Before, Table.After);
        foreach (var link in faces)
            after[link.Result] = link.Plan.Sign * before[link.Reflected];
        foreach (var group in groups)
        {
            for (var i = 0; i < group.Cells.Length; i++)
                Row.Write(rows, i, before.AsSpan(group.Cells[i], model.PopulationCount));
            group.Terms.Evaluate(rows, boundary.Faces.CrossingTime(step), terms);
            for (var i = 0; i < group.Results.Length; i++)
                after[group.Results[i]] += terms[i];
        }

        for (var i = 0; i < faces.Count; i++)
            Acts[i] = Math.Abs(after[faces[i].Result] - before[faces[i].Mirror]) >= model.Setup.Mesh.Epsilon;
        boundary.Obstacles.SavedForces = null;
        for (var i = 0; i < obstacles.Length; i++)
        {
            after[obstacles[i].Result] =
                boundary.Obstacles.Bounce(i, before[obstacles[i].Outgoing], before[obstacles[i].Other]);
        }
    }

    private IEnumerable<Index3> LayerCells() => Enumerable.Range(0, 6)
        .Where(side => (boundary.Faces.Ruled >> side & 1) != 0)
        .SelectMany(side =>
        {
            var (axis, last) = (side / 2, model.Grid.Finest - new Index3(1, 1, 1));
            return side % 2 == 0
                ? Index3.Range(default, last.With(axis, model.Velocities.Reach - 1))
                : Index3.Range(default(Index3).With(axis, last[axis] + 1 - model.Velocities.Reach), last);
        }).Distinct();
}
