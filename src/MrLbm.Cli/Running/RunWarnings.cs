namespace MrLbm.Cli;

/// <summary>Prints each warning of a run once, and keeps it for the summary and the report.</summary>
internal sealed class RunWarnings(Terminal terminal, Case @case)
{
    private readonly List<string> printed = [];

    public IReadOnlyList<string> Printed => printed;

    /// <summary>Takes a whole line, such as <c>sod.toml:4: warning: …</c>.</summary>
    public void Add(string line)
    {
        if (printed.Contains(line))
            return;
        printed.Add(line);
        terminal.Warn([line]);
    }

    public void Add(params IEnumerable<SetupProblem> problems)
    {
        foreach (var problem in problems)
            Add($"{@case.Locate(problem.Key)}: warning: {problem.Message}");
    }
}
