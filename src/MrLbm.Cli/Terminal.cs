namespace MrLbm.Cli;

/// <summary>Where a command writes. Tests pass writers of their own.</summary>
/// <param name="Out">Takes results and progress.</param>
/// <param name="Error">Takes warnings and errors.</param>
/// <param name="IsInteractive">Whether a person watches the process's console, so that lines may be redrawn.</param>
internal sealed record Terminal(TextWriter Out, TextWriter Error, bool IsInteractive = false)
{
    public void Warn(IEnumerable<string> warnings)
    {
        foreach (var warning in warnings)
            Error.WriteLine(warning);
    }
}
