using System.CommandLine;

namespace MrLbm.Cli;

/// <summary><c>mrlbm run</c>: runs a case and writes its results.</summary>
internal static class RunCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("run", "Run a case and write its results.");
        var options = new CaseOptions(command);
        var uniform = new Option<bool>("--uniform") { Description = "Run the reference scheme on the finest level." };
        var compare = new Option<bool>("--compare") { Description = "Run both schemes, and measure the errors." };
        command.Add(uniform);
        command.Add(compare);
        command.SetAction(parsed =>
        {
            var loaded = options.Load(parsed);
            terminal.Warn(loaded.Warnings);
            try
            {
                var @case = parsed.GetValue(uniform) ? loaded.ToUniform() : loaded;
                Run(@case, options.Folder(parsed), parsed.GetValue(compare), terminal);
            }
            catch (SetupException exception)
            {
                throw loaded.Explain(exception.Problems);
            }
        });
        return command;
    }

    private static void Run(Case @case, string path, bool compare, Terminal terminal)
    {
        // Both start at once, so that a reference that does not fit in memory is refused before the work is done.
        using var simulation = @case.Start();
        using var reference = compare && !@case.IsUniform ? @case.ToUniform().Start() : null;
        var folder = OutputFolder.Create(path);

        terminal.Out.WriteLine(RunText.Opening(@case, simulation));
        TimeLoop.Run(simulation, @case.Steps, "run", terminal);

        IReadOnlyList<MomentErrors> errors = [];
        try
        {
            if (reference is not null)
                TimeLoop.Run(reference, simulation.Steps, "reference", terminal);
            errors = MomentErrors.Measure(@case, simulation, compare ? reference ?? simulation : null);
        }
        finally
        {
            // A reference that diverges, or an exact solution that is not finite, does not cost the run its results.
            Write(@case, simulation, errors, folder, terminal);
        }

        terminal.Out.WriteLine(RunText.Closing(simulation, errors, path));
    }

    private static void Write(
        Case @case, Simulation simulation, IReadOnlyList<MomentErrors> errors, OutputFolder folder, Terminal terminal)
    {
        folder.Write("summary.json", stream => Summary.Write(Summary.Of(@case, simulation, errors), stream));
        if (@case.Output.Finest)
            folder.Write("finest.csv", stream => FinestCsv.Write(simulation, stream));
        if (@case.Output.Picture)
            folder.WritePicture("solution.png", Draw, terminal);

        byte[] Draw() => SolutionPicture.Draw(simulation.ReadLeaves(), @case.Name);
    }
}
