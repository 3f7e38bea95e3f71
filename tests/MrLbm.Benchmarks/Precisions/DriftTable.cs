using MrLbm.Cli;

namespace MrLbm.Benchmarks.Precisions;

/// <summary>The relative change of the mass in closed boxes, over a million steps.</summary>
internal static class DriftTable
{
    private const int Steps = 1_000_000;

    private static readonly (string Name, string Example, string[] Settings)[] Boxes =
    [
        ("cavity, 64², uniform", "flows/cavity", ["mesh.min_level=6", "mesh.max_level=6"]),
        ("The same with central moments", "flows/cavity",
            ["mesh.min_level=6", "mesh.max_level=6", "scheme=navier-stokes-central-d2q9"]),
        ("cavity, 64², on a tree", "flows/cavity", ["mesh={ min_level = 2, max_level = 6, epsilon = 1e-3 }"]),
        ("sod between walls, 256 cells", "sod", ["mesh.min_level=8", "mesh.max_level=8", "boundary.x=wall"]),
    ];

    public static void Print()
    {
        var runs = Boxes.Select(box => (box.Name, Case: Examples.Load(box.Example, box.Settings)))
            .Select(box => (box.Name, Start(box.Case), Start(box.Case.InSingle())))
            .ToList();
        Markdown.Header("Box", "Double", "Single");
        foreach (var (name, doubles, singles) in runs)
            Markdown.Row(name, $"{doubles.Result:0.0e+0}", $"{singles.Result:0.0e+0}");
    }

    private static Task<double> Start(Case @case) => Cores.Start(() =>
    {
        using var simulation = @case.OnThreads(1).Start();
        var first = simulation.Totals()[0];
        simulation.Step(Steps);
        return simulation.Totals()[0] / first - 1;
    });
}
