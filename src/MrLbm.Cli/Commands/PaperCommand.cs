using System.CommandLine;

namespace MrLbm.Cli;

/// <summary><c>mrlbm paper</c>: regenerates the results of the method's paper, and some beyond it.</summary>
internal static class PaperCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("paper", "Regenerate the results of the method's paper, and some in 2D and 3D.");
        var options = new RunOptions(command, "out/paper");
        var only = new Option<string[]>("--only")
        {
            Description = "Run this part alone. May be repeated.",
            HelpName = "PART",
        };
        command.Add(only);
        command.SetAction(parsed =>
        {
            string[] names = [Diagrams.PartName, DetailDecay.PartName, .. PaperPart.All.Select(part => part.Name)];
            var wanted = parsed.GetValue(only) is [_, ..] some ? some : names;
            if (wanted.Except(names).FirstOrDefault() is { } unknown)
                throw new InputException($"--only {unknown}: there is no such part.{Section.Suggest(unknown, names)}");

            using var signals = new Signals();
            using var folder = new OutputFolder(options.Folder(parsed) ?? Path.Combine("out", "paper"));
            var paper = new PaperRun(folder, options.Settings(parsed), options.Threads(parsed), terminal);
            try
            {
                var isComplete = paper.Run(wanted.Contains, signals.Token);
                terminal.Out.WriteLine($"The results are in {folder.Path}; results.md has the tables.");
                return isComplete ? Tool.Done : Tool.Failed;
            }
            catch (OperationCanceledException)
            {
                terminal.Error.WriteLine($"Stopped. The parts that were finished are in {folder.Path}");
                return signals.ExitCode;
            }
        });
        return command;
    }
}
