using System.CommandLine;

namespace MrLbm.Cli;

/// <summary><c>mrlbm list</c>: shows the built-in schemes and the examples.</summary>
internal static class ListCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("list", "Show the built-in schemes and the examples.");
        command.SetAction(_ =>
        {
            var schemes = SchemeLoader.BuiltIn.Values.Select(SchemeLoader.Describe);
            WriteTable(terminal, [["Scheme", "Conserved", "Parameters and their defaults"], .. schemes.Select(Row)]);
            terminal.Out.WriteLine();
            WriteTable(terminal, [["Example", "What it shows"], .. Example.All.Select(Row)]);
            terminal.Out.WriteLine();
            terminal.Out.WriteLine("Copy an example and its scheme with: mrlbm new DIR --from EXAMPLE");
        });
        return command;
    }

    private static string[] Row(SchemeInfo scheme) =>
    [
        scheme.Name,
        string.Join(' ', scheme.Conserved.Select(moment => moment.Name)),
        string.Join(' ', scheme.Parameters.Select(parameter => $"{parameter.Name}={parameter.Default:G6}")),
    ];

    private static string[] Row(Example example) => [example.Name, example.Title];

    private static void WriteTable(Terminal terminal, string[][] rows)
    {
        foreach (var row in rows)
        {
            var cells = row.Select((cell, column) => cell.PadRight(rows.Max(other => other[column].Length)));
            terminal.Out.WriteLine(string.Join("  ", cells).TrimEnd());
        }
    }
}
