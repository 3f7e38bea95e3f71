using MrLbm.Reading;

namespace MrLbm.Tests.Reading;

public sealed class FieldTests
{
    private const double RoundOff = 1e-13;

    public static TheoryData<int, int> Meshes()
    {
        var meshes = new TheoryData<int, int>();
        for (var dimension = 1; dimension <= 3; dimension++)
        {
            for (var seed = 0; seed < 8; seed++)
                meshes.Add(dimension, seed);
        }

        return meshes;
    }

    [Theory]
    [MemberData(nameof(Meshes))]
    public void TheFieldsOfTheLeavesAreThoseOfTheDefinition(int dimension, int seed)
    {
        using var flow = Puff.Start(dimension, seed);
        var (leaves, plain) = (flow.ReadLeaves(), new PlainFields(flow.Lattice));

        foreach (var (index, leaf) in leaves.Cells.ToArray().Index())
        {
            foreach (var (name, expected) in leaves.FieldNames.Zip(plain.Of(leaf)))
                Assert.Equal(expected, leaves.Field(name)[index], RoundOff);
        }
    }

    [Theory]
    [MemberData(nameof(Meshes))]
    public void ASampleInterpolatesThePredictedFinestCellsOfThePresentStep(int dimension, int seed)
    {
        using var flow = Puff.Start(dimension, seed);
        Point[] points = [new(0, 0, 0), new(0.6, 0.8, 0.7), new(6.3, 3.4, 3.1), new(flow.Setup.X.Max, 2, 4)];
        for (var step = 0; step < 2; step++, flow.Step())
        {
            var plain = new PlainFields(flow.Lattice);
            foreach (var point in points)
            {
                var stencil = PointStencil.At(flow.Lattice.Model, point);
                var cells = Array.ConvertAll(stencil.Cells, plain.Of);
                foreach (var (field, value) in flow.Sample(point).Index())
                    Assert.Equal(stencil.Apply(Array.ConvertAll(cells, cell => cell[field])), value, RoundOff);
            }
        }
    }

    [Fact]
    public void AReaderThatForgetsOftenGivesTheSameBits()
    {
        using var flow = Puff.Start(3, seed: 1);
        var leaves = flow.ReadLeaves();
        var reader = new FieldReader(flow.Lattice, new FieldSet(flow.Lattice.Model)) { MostCells = 100 };

        Assert.Equal(
            leaves.FieldNames.Select(name => leaves.Field(name).ToArray()), reader.Read(leaves.Cells.ToArray()));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(3)]
    public void TheBusiestPlaneCutsMostLeaves(int seed)
    {
        using var flow = Puff.Start(3, seed);
        var (leaves, grid) = (flow.ReadLeaves().Cells.ToArray(), flow.Lattice.Model.Grid);

        var layer = Enumerable.Range(0, grid.Finest.Z).MaxBy(z =>
            (leaves.Count(leaf => leaf.Z == z >> (grid.MaxLevel - leaf.Level)), -Math.Abs(z - grid.Finest.Z / 2)));
        Assert.Equal(grid.Coordinate(2, layer), Raster.BusiestZ(flow));
    }
}
