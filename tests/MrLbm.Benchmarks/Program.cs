using MrLbm.Benchmarks.Flows;
using MrLbm.Benchmarks.Precisions;
using MrLbm.Benchmarks.Speed;
using MrLbm.Benchmarks.Tolerance;

switch (args)
{
    case ["speed", .. var parts] when Choose(Workload.All, workload => workload.Name, parts) is [_, ..] workloads:
        SpeedTable.Print(workloads);
        return 0;
    case ["flows", .. var parts] when Choose(Flow.All, flow => flow.Name, parts) is [_, ..] flows:
        return FlowTable.Print(flows) ? 0 : 1;
    case ["tolerance", .. var parts] when Choose(ToleranceCase.All, each => each.Name, parts) is [_, ..] cases:
        return ToleranceTable.Print(cases) ? 0 : 1;
    case ["ranks", .. var parts] when Choose(RankTable.Cases, each => each.Name, parts) is [_, ..] cases:
        RankTable.Print(cases);
        return 0;
    case ["precision", .. var parts] when Choose(PrecisionSpeed.All, each => each.Name, parts) is [_, ..] workloads:
        PrecisionSpeed.Print(workloads);
        return 0;
    case ["digits", .. var parts] when Choose(DigitTable.Flows, flow => flow.Name, parts) is [_, ..] flows:
        return DigitTable.Print(flows) ? 0 : 1;
    case ["drift"]:
        DriftTable.Print();
        return 0;
    case ["snapshots"]:
        SnapshotTable.Print();
        return 0;
    case ["geometry"]:
        GeometryTable.Print();
        return 0;
    case ["means"]:
        MeanTable.Print();
        return 0;
    default:
        Console.Error.WriteLine($"""
            speed [TEXT...]       Time the examples: rates, gains over the uniform run, and the time per phase.
                                  {string.Join("; ", Workload.All.Select(workload => workload.Name))}
            flows [TEXT...]       Run the flow examples at full size, and compare them with published values.
                                  {string.Join("; ", Flow.All.Select(flow => flow.Name))}
            tolerance [TEXT...]   Measure the distance to the uniform run, in tolerances.
                                  {string.Join("; ", ToleranceCase.All.Select(each => each.Name))}
            ranks [TEXT...]       Count the work and the messages of 2 to 1,024 ranks, and model their efficiency.
                                  {string.Join("; ", RankTable.Cases.Select(each => each.Name))}
            precision [TEXT...]   Time single precision beside double.
                                  {string.Join("; ", PrecisionSpeed.All.Select(workload => workload.Name))}
            digits [TEXT...]      Compare its drag, Strouhal and Nusselt numbers, and more, with those of double.
                                  {string.Join("; ", DigitTable.Flows.Select(flow => flow.Name))}
            drift                 Measure the mass of closed boxes over a million steps, in both precisions.
            snapshots             Time a snapshot, and give its size.
            geometry              Time the reading of a million triangles, and the questions that a run asks of them.
            means                 Time runs with and without time means.
            A TEXT picks the names that contain it.
            """);
        return 2;
}

static List<T> Choose<T>(IEnumerable<T> all, Func<T, string> nameOf, string[] parts) =>
    [.. all.Where(item => parts is [] || parts.Any(nameOf(item).Contains))];
