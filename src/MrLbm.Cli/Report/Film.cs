namespace MrLbm.Cli;

/// <summary>Collects the frames of the report while a run goes on.</summary>
internal sealed class Film : Observer
{
    private const int FewestFrames = 4;
    private const int MostFrames = 32;
    private const int FreePixels = 1 << 17;

    // A pixel costs about as much as 50 updates, so the frames add a tenth to a long run at most.
    private const double UpdatesPerPixel = 500;

    private List<Frame> frames = [];
    private int count;

    protected override string StateName => "report";

    /// <summary>The frames before the simulation's step, and one of that step.</summary>
    public IReadOnlyList<Frame> Until(Simulation simulation)
    {
        frames.RemoveAll(frame => frame.Step > simulation.Steps);
        return frames is [.., var last] && last.Step == simulation.Steps ? frames : [.. frames, Frame.Of(simulation)];
    }

    protected override void Start(RunContext run, BinaryReader? saved)
    {
        var (simulation, dimension) = (run.Simulation, run.Simulation.Setup.Axes.Count);
        var pixels = Math.Min(simulation.FinestCellCount, Frame.MostPixels(dimension)) * (dimension == 3 ? 3 : 1);
        var affordable = (FreePixels + (double)simulation.FinestCellCount * run.LastStep / UpdatesPerPixel) / pixels;
        count = (int)Math.Clamp(affordable, FewestFrames, MostFrames);
        if (saved is not null)
            frames = [.. Frame.ReadList(saved, () => Frame.Read(saved))];
    }

    protected override long NextStep(RunContext run, long first) => run.NextSample(first, count);

    protected override void Observe(RunContext run)
    {
        run.EnsureFinite();

        // A run that may stop early, or that was resumed to a later end, has taken its early frames too densely.
        if (frames.Count > MostFrames)
            frames.RemoveAt(Enumerable.Range(1, frames.Count - 2)
                .MinBy(at => frames[at + 1].Step - frames[at - 1].Step));
        frames.Add(Frame.Of(run.Simulation));
    }

    protected override void Save(BinaryWriter writer)
    {
        writer.Write(frames.Count);
        frames.ForEach(frame => frame.Write(writer));
    }
}
