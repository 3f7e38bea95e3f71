using System.Diagnostics;
using System.Runtime.InteropServices;

namespace MrLbm.Cli;

/// <summary>While it lives, Ctrl-C and SIGTERM ask the run to stop instead of ending the process.</summary>
internal sealed class Signals : IDisposable
{
    // A launcher may pass on a signal that the process has had from the terminal too.
    private static readonly TimeSpan Echo = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource source = new();
    private readonly Stopwatch sinceFirst = new();
    private readonly PosixSignalRegistration[] registrations;

    public Signals() => registrations =
    [
        PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle),
        PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle),
    ];

    public CancellationToken Token => source.Token;

    /// <summary>128 and the signal's number, as a shell reports a process that the signal has ended.</summary>
    public int ExitCode { get; private set; }

    // The source is left alone: a handler may still be running, and it holds nothing that needs freeing.
    public void Dispose() => Array.ForEach(registrations, registration => registration.Dispose());

    private void Handle(PosixSignalContext context)
    {
        // Whoever presses Ctrl-C again does not want to wait for the checkpoint.
        var isKeyboard = context.Signal == PosixSignal.SIGINT;
        context.Cancel = !isKeyboard || sinceFirst.Elapsed < Echo;
        sinceFirst.Start();
        ExitCode = isKeyboard ? 130 : 143;
        source.Cancel();
    }
}
