using MrLbm.Benchmarks.Flows;
using MrLbm.Cli;

namespace MrLbm.Benchmarks.Precisions;

/// <summary>Sets the figures of some flows in single precision beside those in double.</summary>
internal static class DigitTable
{
    private const double Allowed = 1e-3;

    /// <summary>A slit of 64 cells in lattice units, where the mean speed is 2e-6.</summary>
    private static readonly string[] Fracture =
    [
        """parameters={ lambda = 1, nu = "1/6", gx = 1e-9 }""", "domain={ x = [0, 16], y = [0, 64] }",
        "mesh={ unit = 16, min_level = 0, max_level = 4, tolerance = 1e-3 }",
        """boundary={ x = "periodic", y = "wall" }""", "initial={ rho = 1, qx = 0, qy = 0 }", "exact={}",
        "time={ steps = 60000 }",
    ];

    public static IReadOnlyList<Flow> Flows { get; } =
    [
        .. Flow.All.Where(flow => flow.Name is "cylinder" or "vortex-street" or "open-cylinder"
            or "heated-cavity, Ra 1e5" or "voxel-sample"),
        new("cavity", Profile),
        new("slow fracture", Permeability) { Example = "poiseuille", Settings = Fracture },
        new("sod", Errors) { Example = "../sod" },
    ];

    /// <returns>Whether all are within 0.1 %.</returns>
    public static bool Print(IEnumerable<Flow> flows)
    {
        var runs = flows.Select(flow => (
            flow.Name,
            Cores.Start(() => Run(flow, flow.Load())),
            Cores.Start(() => Run(flow, flow.Load().InSingle())))).ToList();

        var holds = true;
        Markdown.Header("Flow", "Quantity", "Double", "Single", "Difference");
        foreach (var (name, doubles, singles) in runs)
        {
            foreach (var (first, second) in doubles.Result.Zip(singles.Result))
            {
                if ((first.Number, second.Number) is not ({ } exact, { } found))
                    continue;
                var difference = Math.Abs(found / exact - 1);
                Markdown.Row(name, first.Name, $"{exact:G7}", $"{found:G7}", $"{difference:0e+0}");
                holds &= difference <= Allowed;
            }
        }

        return holds;
    }

    private static Figure[] Run(Flow flow, Case @case)
    {
        using var simulation = @case.OnThreads(1).Start();
        var figures = flow.Trial(@case, simulation);
        foreach (var warning in simulation.Warnings.Where(warning => warning.Key == "mesh.precision"))
            Console.Error.WriteLine($"{flow.Name}: {warning.Message}");
        return figures;
    }

    private static Figure Of(string name, double value) => new(name, "", "", Holds: true) { Number = value };

    private static Figure[] Profile(Case @case, Simulation simulation)
    {
        simulation.Step(@case.Steps);
        double[] heights = [0.1, 0.45, 0.7, 0.95];
        return [.. heights.Select(y => Of($"u at y = {y}", simulation.Sample(new(0.5, y))[1]))];
    }

    private static Figure[] Permeability(Case @case, Simulation simulation)
    {
        simulation.Step(@case.Steps);
        return [Of("permeability", simulation.Totals()[1] / simulation.Totals()[0] / 6 / 1e-9)];
    }

    private static Figure[] Errors(Case @case, Simulation simulation)
    {
        simulation.Step(@case.Steps);
        var errors = MrLbm.Errors.Against(simulation, @case.Exact!.At(simulation.Time));
        return [.. errors.Select((error, moment) => Of($"E of {simulation.FieldNames[moment]}", error))];
    }
}
