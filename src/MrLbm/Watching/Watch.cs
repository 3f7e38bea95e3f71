using System.Numerics;
using MrLbm.Forecasting;
using MrLbm.Stepping;
using MrLbm.Stepping.Uniform;

namespace MrLbm.Watching;

/// <summary>
/// Looks at a run ever more rarely. It measures the <see cref="Exposure"/> that a tolerance needs, and finds what will
/// spoil the result.
/// </summary>
/// <remarks>A look only keeps the states that may be unstable. They are analysed when somebody asks.</remarks>
internal sealed class Watch
{
    private const int SecondLook = 16;

    private readonly Lattice lattice;
    private readonly CellSample sample;
    private readonly ExtremeStates extremes;
    private readonly Instabilities instabilities;
    private readonly Exposure? exposure;
    private readonly Visibility? visibility;
    private readonly Resolution? resolution;
    private readonly List<SetupProblem> warnings;
    private List<SampledState> firstStates = [];
    private Action<SetupProblem>? listeners;

    /// <summary>A run gets each kind of warning once.</summary>
    private (bool Unstable, bool Unseen, bool Collapsed) found;

    public Watch(Lattice lattice, IScheme scheme)
    {
        var (model, mesh) = (lattice.Model, lattice.Model.Setup.Mesh);
        (this.lattice, sample) = (lattice, new CellSample(lattice));
        warnings = [.. lattice.Boundary.Warnings()];
        (extremes, instabilities) = (new ExtremeStates(model, sample), new Instabilities(scheme, model.Setup));
        if (mesh.MinLevel < mesh.MaxLevel && mesh.Tolerance is not null)
            exposure = new Exposure(model, sample);
        else if (mesh.MinLevel < mesh.MaxLevel)
            visibility = new Visibility(lattice);
        resolution = model.Form.IsSingle ? new(lattice, sample) : null;
    }

    /// <summary>Tells a listener of the warnings so far, and then of each as it is found.</summary>
    public event Action<SetupProblem> Warned
    {
        add
        {
            warnings.ForEach(value);
            listeners += value;
        }

        remove => listeners -= value;
    }

    /// <summary>The first step, from one on, before which it looks: 0, 16, 24, 32, 48, 64, 96, ….</summary>
    public static long NextLook(long first)
    {
        if (first <= SecondLook)
            return first == 0 ? 0 : SecondLook;
        var power = (long)BitOperations.RoundUpToPowerOf2((ulong)first);
        return first <= power / 4 * 3 ? power / 4 * 3 : power;
    }

    /// <summary>Takes in the initial state.</summary>
    public void Start(StateFunction initial)
    {
        var sampler = new StateSampler(lattice.Model.Info, lattice.Model.Setup, initial);
        firstStates = sampler.SampleInitial();
        visibility?.Start(sampler, firstStates);
        AddOnce(resolution?.Start(firstStates));
    }

    public void Look()
    {
        sample.Take();
        if (exposure is not null)
            lattice.Exposure = exposure.After(NextLook(lattice.Steps + 1));
        if (!found.Unstable)
            extremes.Add(lattice.Steps, lattice.LeafUpdates);
        Add(ref found.Unseen, visibility?.Look());
        AddOnce(resolution?.LookAtErrors());
        if (lattice is not UniformLattice)
            AddOnce(resolution?.LookAtThreshold());
        if (listeners is not null)
            Analyse();
    }

    /// <summary>Is told that the run will be tested for steadiness, by some relative tolerance.</summary>
    /// <returns>The tolerance to test it by.</returns>
    public double OnSteadyTest(double tolerance)
    {
        if (resolution is null)
            return tolerance;
        AddOnce(Resolution.OfSteadyState(tolerance));
        return Math.Max(tolerance, Resolution.LeastChange);
    }

    /// <summary>For each conserved moment, what single precision moves it by; null in double.</summary>
    public double[]? Noise() => resolution?.Errors.Noise();

    /// <summary>Is told that the run has been called steady, by some relative tolerance.</summary>
    public void OnSteadyState(double tolerance) => Add(ref found.Collapsed, visibility?.AtSteadyState(tolerance));

    /// <summary>Those that were found, and those that hold if the run ends here.</summary>
    public List<SetupProblem> Warnings()
    {
        Analyse();
        return !found.Unseen && visibility?.AtEnd() is { } unseen ? [.. warnings, unseen] : [.. warnings];
    }

    /// <summary>docs/checkpoints.md gives the layout.</summary>
    public void Save(BinaryWriter writer)
    {
        Analyse();
        writer.Write(found.Unstable);
        writer.Write(found.Unseen);
        writer.Write(found.Collapsed);
        writer.WriteList(warnings, warning =>
        {
            writer.Write(warning.Key);
            writer.Write(warning.Message);
        });
        writer.WriteList(visibility?.Peaks ?? [], peaks => writer.WriteList(peaks, writer.Write));
    }

    public void Restore(BinaryReader reader)
    {
        found = (reader.ReadBoolean(), reader.ReadBoolean(), reader.ReadBoolean());
        var savedWarnings = reader.ReadList(() => new SetupProblem(reader.ReadString(), reader.ReadString()));

        // The test of steadiness warns anew, if it and the precision are still the same.
        var lasting = savedWarnings.Where(each => each.Key != Resolution.SteadyKey || !Resolution.HasMade(each));
        warnings.AddRange([.. lasting.Except(warnings)]);
        var savedPeaks = reader.ReadList(() => reader.ReadList(reader.ReadDouble));
        foreach (var (saved, peaks) in savedPeaks.Zip(visibility?.Peaks ?? []))
            saved.CopyTo(peaks, 0);
    }

    private void Analyse()
    {
        if (found.Unstable)
            return;

        instabilities.Add(firstStates, updates: 0);
        firstStates = [];
        var warning = instabilities.Judge(lattice.Steps);
        foreach (var states in extremes.Take().TakeWhile(_ => warning is null))
        {
            instabilities.Add(states, updates: states.Key);
            warning = instabilities.Judge(lattice.Steps);
        }

        Add(ref found.Unstable, warning);
    }

    /// <summary>For a warning of <see cref="Resolution"/>, which a checkpoint has no mark for.</summary>
    private void AddOnce(SetupProblem? warning)
    {
        var isFound = false;
        foreach (var known in warnings)
            isFound |= known.Key == warning?.Key && Resolution.HasMade(known);
        Add(ref isFound, warning);
    }

    private void Add(ref bool isFound, SetupProblem? warning)
    {
        if (isFound || warning is null)
            return;
        isFound = true;
        warnings.Add(warning);
        listeners?.Invoke(warning);
    }
}
