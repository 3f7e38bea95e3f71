using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;
using MrLbm.Stepping.Adaptive;
using MrLbm.Stepping.Uniform;

namespace MrLbm.Stepping;

/// <summary>What a checkpoint keeps of the choices of <see cref="Adapt.Auto"/>.</summary>
/// <param name="UniformSteps">The steps that the uniform lattice has taken.</param>
/// <param name="Tree">Those of the tree; null on the uniform lattice.</param>
internal sealed record AutoChoices(long UniformSteps, TreeChoices? Tree);

/// <summary>Takes each step on a tree or on the uniform lattice, whichever is quicker.</summary>
/// <remarks>It changes over only at the start of a step, and at steps that do not depend on how it is called.</remarks>
internal sealed class AutoLattice(Model model) : Lattice(model)
{
    private readonly LatticeChoice choice = new(model);
    private Lattice? current;
    private long uniformSteps;
    private TreeChoices? savedTree;

    public override long LeafCount => Current.LeafCount;

    public override long Bytes => Current.Bytes;

    public override long UniformSteps => uniformSteps;

    public override Partition Partition => Current.Partition;

    public override double Imbalance => Current.Imbalance;

    public override double ComputedCells => Current.ComputedCells;

    public override bool NeedsMesh => Current.NeedsMesh;

    public AutoChoices Choices => new(uniformSteps, (Current as AdaptiveLattice)?.Choices);

    /// <summary>A saved state without choices is restored onto a tree.</summary>
    private Lattice Current => current ??= new AdaptiveLattice(Model, this);

    public override bool Advance(long steps)
    {
        for (var end = Steps + steps; Steps < end;)
        {
            var (first, count) = (Steps, Math.Min(end - Steps, Choose()));
            var isFinite = Current.Advance(count);
            uniformSteps += Current is UniformLattice ? Steps - first : 0;
            if (!isFinite)
                return false;
        }

        return true;
    }

    public override void CatchUp() => Current.CatchUp();

    public override void SetGivens(double time) => Current.SetGivens(time);

    public override void AddFaceFluxes(ExactSums sums) => Current.AddFaceFluxes(sums);

    public override void VisitLeaves(LeafVisitor visitor, bool asStored = false) =>
        Current.VisitLeaves(visitor, asStored);

    public override bool TryRead(int level, Index3 cell, Span<double> populations) =>
        Current.TryRead(level, cell, populations);

    public override int CompareLeaves((int Level, Index3 Cell) a, (int Level, Index3 Cell) b) =>
        Current.CompareLeaves(a, b);

    public override void PrepareReading() => Current.PrepareReading();

    public override void Read(Action compute) => Current.Read(compute);

    public override IBoxState OpenBox() => Current.OpenBox();

    public override void RestoreMesh(int level, Index3 first, int lanes) => Current.RestoreMesh(level, first, lanes);

    public override void EndMesh() => Current.EndMesh();

    /// <summary>Comes before the first <see cref="Restore"/>.</summary>
    public void Resume(AutoChoices saved)
    {
        (uniformSteps, savedTree) = saved;
        if (savedTree is null)
            current = new UniformLattice(Model, this);
    }

    public override void Restore(int level, Index3 first, int lanes, ReadOnlySpan<double> row) =>
        Current.Restore(level, first, lanes, row);

    public override void EndRestore()
    {
        Current.EndRestore();
        if (savedTree is not null)
            ((AdaptiveLattice)Current).Choices = savedTree;
        savedTree = null;
    }

    public override void Dispose() => current?.Dispose();

    public override void Start(InitialState[] samplers)
    {
        if (!choice.FitsUniform(leaves: 0))
        {
            Current.Start(samplers);
        }
        else if ((current = TryTree(samplers, work => !choice.ShouldLeave(work, leaves: 0))) is null)
        {
            current = new UniformLattice(Model, this);
            current.Start(samplers);
        }
    }

    /// <summary>Changes over if that is due.</summary>
    /// <returns>The steps until it may be due again.</returns>
    private long Choose()
    {
        Clock.Start();
        if (Current is AdaptiveLattice tree)
        {
            if (Steps < tree.NextAdaptation)
                return tree.NextAdaptation - Steps;
            if (!choice.ShouldLeave(tree.Work, tree.LeafCount))
                return 1;
            ChangeTo(Handover.ToUniform(tree));
        }
        else if (Steps > 0 && Steps % choice.StepsBetweenTrials == 0)
        {
            if (TryTree(Handover.SourcesOf(Current), choice.ShouldReturn) is { } found)
            {
                ChangeTo(found);
                return 1;
            }
        }

        Clock.Charge(Phase.Mesh);
        return choice.StepsBetweenTrials - Steps % choice.StepsBetweenTrials;
    }

    private void ChangeTo(Lattice next)
    {
        Current.Dispose();
        current = next;
        Clock.Charge(Phase.Mesh);
    }

    /// <summary>The tree of a state, if it fits in the memory that is left, and is good enough.</summary>
    private AdaptiveLattice? TryTree(IReadOnlyList<IFinestSource> state, Func<MeshWork, bool> isGood)
    {
        if (!choice.CanTreeWin)
            return null;

        AdaptiveLattice? tree = null;
        try
        {
            if (!Model.Ranks.Together(() => TryStart(tree = new(Model, this))))
                return null;
            (var found, tree) = (tree, null);
            return found;
        }
        catch (MemoryLimitException)
        {
            return null;
        }
        finally
        {
            tree?.Dispose();
        }

        bool TryStart(AdaptiveLattice trial)
        {
            var room = Model.Setup.MemoryLimit - (current?.Bytes ?? 0);
            return trial.TryStart(state, isKnownEverywhere: current is null,
                () => isGood(trial.Work) && Model.Ranks.All(1.1 * trial.Bytes <= room));
        }
    }
}
