namespace MrLbm.Cli.Tests;

/// <summary>A table as a rank keeps it: on disk, but for the pages that it has used.</summary>
public sealed class SpooledTableTests : IDisposable
{
    private const int Side = 120;

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData("x fastest", 0.15)]
    [InlineData("y fastest and falling", 0.15)]
    [InlineData("shuffled", 1.1)]
    public void ACornerIsReadRightAndTheRestStaysOnDisk(string order, double mostResident)
    {
        var table = Read(order, new Spool(Path.GetTempPath(), keptInMemory: 0));

        AssertCornerIsRight(table);
        Assert.InRange(table.Columns["u"].Resident, 1, mostResident * Side * Side);
        Assert.InRange(table.Columns["x"].Resident, 0, 0.05 * Side * Side);
    }

    [Fact]
    public void WithoutAFolderToWriteInItStaysInMemory()
    {
        var table = Read("x fastest", new Spool(Path.Combine(Path.GetTempPath(), "no", "such"), keptInMemory: 0));

        AssertCornerIsRight(table);
        Assert.True(table.Columns["u"].Resident >= Side * Side);
    }

    private static void AssertCornerIsRight(CsvTable table)
    {
        double[] x = [0, 2.5, 7], y = [1, 0.25, 6.5], values = new double[3];
        new GridData(table, dimension: 2, dx: 1).Read(0, new(x, y, new double[3]), values);
        Assert.Equal([1000, 252.5, 6507], values);
    }

    private CsvTable Read(string order, Spool spool)
    {
        (int X, int Y)[] points = [.. Enumerable.Range(0, Side * Side).Select(row =>
            order == "x fastest" ? (row % Side, row / Side) : (row / Side, Side - 1 - row % Side))];
        if (order == "shuffled")
            new Random(1).Shuffle(points);
        var rows = points.Select(point => $"{point.X},{point.Y},{point.X + 1000 * point.Y}\n");
        return CsvTable.Read(workspace.Write("data.csv", "x,y,u\n" + string.Concat(rows)), ["x", "y"], spool);
    }
}
