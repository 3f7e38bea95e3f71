using System.Runtime.InteropServices;
using System.Security.Cryptography;
using MrLbm.Hardware;

namespace MrLbm.Tests.Sharing;

/// <summary>All that a program can read of a simulation, as lines that are equal only if the bits are.</summary>
internal static class Digest
{
    public static List<string> Of(Simulation simulation)
    {
        var (axes, obstacles) = (simulation.Setup.Axes, simulation.Setup.Obstacles);
        Point[] points =
        [
            .. new[] { 0, 0.5, 0.77, 1 }.Select(share => Point.Of(axis =>
                    axis < axes.Count ? double.Lerp(axes[axis].Min, axes[axis].Max, share) : 0))
                .Where(point => !simulation.Lattice.Model.Solids.Contains(simulation.Lattice.Model.Grid.Fold(
                    simulation.Setup.Mesh.MaxLevel, simulation.Lattice.Model.Grid.FinestAt(point)))),
        ];
        var raster = new Raster(simulation, 200, position: Raster.BusiestZ(simulation));
        List<string> lines =
        [
            $"counts {simulation.LeafCount} {simulation.LeafUpdates} {simulation.UniformSteps}",
            $"warnings {string.Join(' ', simulation.Lattice.Boundary.Warnings())}",
            .. Of("leaves", simulation.ReadLeaves()),
            Of("finest", simulation.Finest().SelectMany(values => values)),
            Of("totals", [.. simulation.Totals(), .. simulation.Ranges()]),
            Of("loads", obstacles.SelectMany(body => simulation.Force(body.Name).Concat(simulation.Torque(body.Name)))),
            Of("fluxes", simulation.Fluxes().SelectMany(flux => flux.Moments)),
            Of("samples", points.SelectMany(simulation.Sample)),
            Of("raster", [.. raster.Field(0), .. raster.Levels()]),
            Of("errors", Errors.Against(simulation, (_, values) => values.Fill(0.3))),
        ];
        if (simulation.Means.HasBegun)
        {
            lines.AddRange(Of("means", simulation.Means.ReadLeaves()));
            lines.Add(Of("mean samples", points.SelectMany(simulation.Means.Sample)));
            lines.Add(Of("mean raster", Raster.OfMeans(simulation, 50).Field(1)));
        }

        return lines.ConvertAll(line => $"step {simulation.Steps}: {line}");
    }

    /// <summary>Takes some steps at a time, and reads after each time.</summary>
    public static List<string> After(Simulation simulation, params int[] steps)
    {
        using (simulation)
        {
            return [.. steps.SelectMany(count =>
            {
                simulation.Step(count);
                return Of(simulation);
            })];
        }
    }

    /// <summary>Each of some ranks must get what one process gets.</summary>
    public static void AssertSame(int count, Func<Communicator, List<string>> program)
    {
        var expected = program(Communicator.Alone);
        Assert.NotEmpty(expected);
        foreach (var actual in ThreadRanks.Run(count, program))
            Assert.Equal(expected, actual);
    }

    public static string Of(string name, IEnumerable<double> values) =>
        $"{name} {Convert.ToHexString(SHA256.HashData(MemoryMarshal.AsBytes<double>([.. values])))[..12]}";

    private static string[] Of(string name, Leaves leaves) =>
    [
        Of($"mesh of {name}",
            leaves.Cells.ToArray().SelectMany(leaf => new double[] { leaf.Level, leaf.X, leaf.Y, leaf.Z })),
        Of($"fields of {name}", leaves.FieldNames.SelectMany(field => leaves.Field(field).ToArray())),
    ];
}
