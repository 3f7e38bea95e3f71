using System.Diagnostics;
using System.Text;

namespace MrLbm;

/// <summary>Can bring back a sound state from shortly before a run diverged.</summary>
/// <remarks>
/// Now and then it copies the state to a nameless file, so rarely that this takes about 2 % of the time. Steps repeat
/// bit for bit, so any later state follows from that copy.
/// </remarks>
/// <param name="folder">Holds the copy.</param>
/// <param name="restart">Starts the simulation anew, in case it diverges before the first copy.</param>
public sealed class Recovery(OutputFolder folder, Func<Simulation> restart) : Observer, IDisposable
{
    /// <summary>The last finite states are mostly huge numbers. A little earlier, one sees them begin.</summary>
    private const int Margin = 16;

    private const double BytesCopiedInSecond = 400e6;
    private const double StepTimePerCopyTime = 50;

    private readonly Stopwatch sinceCopy = new();
    private (IScheme Scheme, Setup Setup, FileStream File)? copy;

    /// <summary>A new simulation, at a sound step shortly before the divergence. Dispose the old one first.</summary>
    public Simulation Recover(DivergenceException divergence)
    {
        ArgumentNullException.ThrowIfNull(divergence);
        var simulation = Restore();
        try
        {
            simulation.Step(Math.Max(0, divergence.Step - Margin - simulation.Steps));
            simulation.EnsureFinite();
            return simulation;
        }
        catch (DivergenceException)
        {
            simulation.Dispose();
            return Restore();
        }
    }

    /// <summary>Drops the copy.</summary>
    public void Dispose()
    {
        copy?.File.Dispose();
        copy = null;
    }

    /// <inheritdoc />
    protected internal override void Start(RunContext run, BinaryReader? saved) => sinceCopy.Restart();

    /// <inheritdoc />
    protected internal override long NextStep(RunContext run, long first)
    {
        var wait = Math.Max(2, StepTimePerCopyTime * run.Simulation.Bytes / BytesCopiedInSecond);
        return sinceCopy.Elapsed.TotalSeconds < wait ? long.MaxValue : first;
    }

    /// <inheritdoc />
    protected internal override void Observe(RunContext run)
    {
        if (run.IsAtEnd)
        {
            // The end is sound, and the results may need the space.
            Dispose();
            return;
        }

        run.EnsureFinite();
        FileStream? file = null;
        try
        {
            // Without a name, the file is gone however the process ends.
            var path = folder.PathOf($".mrlbm-{Guid.NewGuid():N}.tmp");
            file = new FileStream(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, 0);
            File.Delete(path);
            var buffered = new BufferedStream(file, 1 << 16);
            run.Simulation.WriteState(new BinaryWriter(buffered));
            buffered.Flush();
            Dispose();
            copy = (run.Simulation.Scheme, run.Simulation.Setup, file);
        }
        catch (Exception exception) when (OutputFolder.IsFault(exception))
        {
            // The results may still fit on the disk, and the older copy only takes longer to go on from.
            file?.Dispose();
        }

        sinceCopy.Restart();
    }

    private Simulation Restore()
    {
        if (copy is not var (scheme, setup, file))
            return restart();
        file.Position = 0;
        using var reader = new BinaryReader(new BufferedStream(file, 1 << 16), Encoding.UTF8, leaveOpen: true);
        return new Simulation(scheme, setup, reader);
    }
}
