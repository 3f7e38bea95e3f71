using System.Globalization;
using MrLbm.Output;
using MrLbm.Running;
using MrLbm.Stepping;
using MrLbm.Watching;

namespace MrLbm;

/// <summary>
/// Saves the simulation and its other observers as <c>checkpoint-STEP.mrlbm</c>, and keeps the last two. It always
/// saves a run that is cancelled, outgrows the memory, or cannot write another file.
/// </summary>
/// <param name="folder">Takes the files.</param>
/// <param name="every">The simulated time between checkpoints. If it is given, there is one at the end too.</param>
public sealed class Checkpoints(OutputFolder folder, double? every = null) : Observer, IStateKeeper
{
    private const string Prefix = "checkpoint-";
    private const string Suffix = ".mrlbm";
    private const int KeptCount = 2;

    private readonly double? every = RunContext.CheckInterval(every);

    // The steps of the files that this run wrote, before it was resumed too. No others are ever deleted.
    private List<long> kept = [];
    private WeakReference<Simulation>? resumed;
    private bool hasBegun;
    private (RunContext Run, long Step)? tried;

    /// <summary>
    /// More that must stay the same for a run to go on, such as the formulas behind delegates. The scheme, its
    /// parameters, the mesh, the domain, the types of the faces and the obstacles' cells are compared anyway.
    /// </summary>
    public IReadOnlyDictionary<string, string> Description { get; init; } = new Dictionary<string, string>();

    /// <summary>
    /// A fingerprint, such as a hash, of each file that the run's start has read. It must stay the same too, but a
    /// checkpoint that was written without it is resumed with a warning.
    /// </summary>
    public IReadOnlyDictionary<string, string> Inputs { get; init; } = new Dictionary<string, string>();

    /// <summary>
    /// The run's initial state. A checkpoint of version 0.1.0 lacks the pressure at rest that forces leave out, and for
    /// a gas only this state can tell it.
    /// </summary>
    public StateFunction? Initial { get; init; }

    /// <summary>The path of the checkpoint that was last written or resumed from.</summary>
    public string? Latest => LatestStep is { } step ? folder.PathOf(NameOf(step)) : null;

    /// <summary>The step of <see cref="Latest"/>.</summary>
    public long? LatestStep => kept is [.., var step] ? step : null;

    /// <summary>
    /// Goes on from the newest checkpoint that is whole, and warns of damaged ones. A run with this observer then
    /// restores the other observers too.
    /// </summary>
    /// <returns>Null if there is none.</returns>
    /// <exception cref="CheckpointException">It belongs to another scheme or setup.</exception>
    public Simulation? Resume(IScheme scheme, Setup setup) =>
        ResumeNewest(scheme, setup, start => new Simulation(scheme, setup, start));

    /// <summary>Like <see cref="Resume"/>, with the scheme's own state, as <c>Simulation.Start</c> gives it.</summary>
    /// <inheritdoc cref="Resume" path="/returns|/exception"/>
    public Simulation<TState>? ResumeTyped<TState>(IScheme<TState> scheme, Setup setup) where TState : struct =>
        ResumeNewest(scheme, setup, start => new Simulation<TState>(scheme, setup, start));

    ISavedStates? IStateKeeper.Begin(Simulation simulation)
    {
        if (hasBegun)
            return null;
        hasBegun = true;
        if (resumed is not null && resumed.TryGetTarget(out var target) && target == simulation)
            return new CheckpointFile(folder, NameOf(kept[^1]));

        kept = [];
        SetEarlierRunAside();
        return null;
    }

    /// <inheritdoc />
    protected internal override long NextStep(RunContext run, long first) =>
        run.NextMultiple(Math.Max(first, 1), every);

    /// <inheritdoc />
    protected internal override void Observe(RunContext run)
    {
        if (every is not null)
            Write(run);
    }

    /// <inheritdoc />
    protected internal override void Finish(RunContext run)
    {
        if (run.IsInterrupted)
            Write(run);
    }

    private static string NameOf(long step) => FormattableString.Invariant($"{Prefix}{step:D9}{Suffix}");

    private static string NameOf(Precision precision) => precision.ToString().ToLowerInvariant();

    private T Restore<T>(CheckpointFile file, string path, Func<Action<Lattice, Watch>, T> create)
        where T : Simulation
    {
        var simulation = create((lattice, watch) =>
        {
            RunDescription.Require(file.RequiredSection("solids"), RunDescription.OfSolids(lattice.Model), path);
            var saved = StateFormat.Read(file.RequiredSection("state"), lattice, Initial);
            if (lattice.Model.Setup.Mesh.Precision is var own && own != saved)
                folder.Warn($"{path} is in {NameOf(saved)} precision, and the run goes on in {NameOf(own)}.");
            if (file.Section("warnings") is { } warnings)
                watch.Restore(warnings);
        });
        try
        {
            if (file.Section("means") is { } means)
                folder.Ranks.Together(() => simulation.Means.Restore(means, hasTrees: file.OwnFormat < 3));
            return simulation;
        }
        catch
        {
            simulation.Dispose();
            throw;
        }
    }

    private T? ResumeNewest<T>(IScheme scheme, Setup setup, Func<Action<Lattice, Watch>, T> create) where T : Simulation
    {
        ArgumentNullException.ThrowIfNull(scheme);
        ArgumentNullException.ThrowIfNull(setup);
        foreach (var step in StepsInFolder().Reverse())
        {
            var path = folder.PathOf(NameOf(step));
            try
            {
                using var file = new CheckpointFile(folder, NameOf(step));
                var before = file.RequiredSection("kept");
                kept = [.. before.ReadList(before.ReadInt64), step];
                RunDescription.Require(
                    file.RequiredSection("description"), RunDescription.Of(scheme, setup, Description), path);
                RequireSameInputs(file, path);
                var simulation = Restore(file, path, create);
                resumed = new(simulation);
                return simulation;
            }
            catch (Exception exception) when (exception is InvalidDataException or EndOfStreamException)
            {
                kept = [];
                folder.Warn($"{path} is damaged, and is passed over. {exception.Message}");
            }
        }

        return null;
    }

    private void RequireSameInputs(CheckpointFile file, string path)
    {
        if (file.Section("inputs") is { } saved)
            RunDescription.Require(saved, new(Inputs), path);
        else if (Inputs.Count > 0)
            folder.Warn(
                $"{path} cannot tell whether {string.Join(" or ", Inputs.Keys)} has changed since it was written.");
    }

    private void Write(RunContext run)
    {
        var simulation = run.Simulation;
        if (kept.Contains(simulation.Steps) || tried == (run, simulation.Steps) || run.HasTornState)
            return;

        tried = (run, simulation.Steps);
        run.EnsureFinite();
        var description = RunDescription.Of(simulation.Scheme, simulation.Setup, Description);
        (string, Action<BinaryWriter>)[] inputs =
            Inputs.Count == 0 ? [] : [("inputs", writer => RunDescription.Write(writer, new(Inputs)))];
        (string, Action<BinaryWriter>)[] means =
            simulation.Means.From is null ? [] : [("means", simulation.Means.Save)];
        folder.Write(NameOf(simulation.Steps), stream => CheckpointFile.Write(stream,
        [
            ("description", writer => RunDescription.Write(writer, description)),
            ("solids", writer => RunDescription.Write(writer, RunDescription.OfSolids(simulation.Lattice.Model))),
            ("kept", writer => writer.WriteList(kept, writer.Write)),
            ("state", simulation.WriteState),
            ("warnings", simulation.Watch.Save),
            .. inputs,
            .. means,
            .. run.Observers.Where(observer => observer.StateName is not null)
                .DistinctBy(observer => observer.StateName)
                .Select(SectionOf),
        ]));

        // Only now would the new file survive a power cut.
        for (kept.Add(simulation.Steps); kept.Count > KeptCount; kept.RemoveAt(0))
            folder.Access(NameOf(kept[0]), () => File.Delete(folder.PathOf(NameOf(kept[0]))));
    }

    private static (string, Action<BinaryWriter>) SectionOf(Observer observer)
    {
        return (observer.StateName!, Save);

        void Save(BinaryWriter writer)
        {
            writer.Write(observer.LastSeen);
            observer.Save(writer);
        }
    }

    /// <summary>
    /// A later resume must not take an earlier run's checkpoint for one of this run, and whoever forgot to resume
    /// must not lose it.
    /// </summary>
    private void SetEarlierRunAside()
    {
        if (StepsInFolder().Select(NameOf).ToList() is not [_, ..] names)
            return;

        var aside = folder.UnusedName("earlier-");
        folder.Access(aside, () =>
        {
            var target = Directory.CreateDirectory(folder.PathOf(aside)).FullName;
            foreach (var name in Series.FileNames.Where(name => File.Exists(folder.PathOf(name))))
            {
                using var series = File.OpenRead(folder.PathOf(name));
                OutputFolder.WriteFile(Path.Combine(target, name), series.CopyTo);
            }

            foreach (var name in names)
                File.Move(folder.PathOf(name), Path.Combine(target, name));
            Durability.FlushFolder(target);
            Durability.FlushFolder(folder.Path);
        });
        folder.Warn(
            $"This run starts afresh. The checkpoints that were in its folder are now in {folder.PathOf(aside)}.");
    }

    private long[] StepsInFolder() =>
    [
        .. folder.Ranks.FromFirst(() =>
                string.Join('/', Directory.EnumerateFiles(folder.Path, $"{Prefix}*{Suffix}").Select(Path.GetFileName)))
            .Split('/', StringSplitOptions.RemoveEmptyEntries)
            .Select(name => long.TryParse(name.AsSpan()[Prefix.Length..^Suffix.Length], NumberStyles.None,
                CultureInfo.InvariantCulture, out var step) && name == NameOf(step) ? step : -1)
            .Where(step => step >= 0).Order(),
    ];
}
