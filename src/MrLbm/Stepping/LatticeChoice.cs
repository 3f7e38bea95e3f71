using MrLbm.Modelling;
using MrLbm.Stepping.Adaptive;
using MrLbm.Stepping.Uniform;

namespace MrLbm.Stepping;

/// <summary>Whether a tree or the uniform lattice takes a step sooner, judged from counts.</summary>
/// <remarks>Costs are in updates of a uniform cell. docs/performance.md says how the weights were measured.</remarks>
internal sealed class LatticeChoice(Model model)
{
    /// <summary>Even the least tree takes as long as this.</summary>
    private const double LeastTree = 4096;

    /// <summary>
    /// The share of the uniform cost above which a run leaves its tree, and the one below which it returns.
    /// </summary>
    private const double Leave = 1;

    private const double Return = 0.7;

    private readonly double cells = model.Grid.FinestCellCount;

    /// <summary>
    /// The steps between two trials of a tree. A trial costs some steps and a fixed time, which both stay small beside
    /// these.
    /// </summary>
    public long StepsBetweenTrials { get; } = Math.Max(256, (1L << 26) / model.Grid.FinestCellCount / 256 * 256);

    /// <summary>
    /// False if no tree can win: on a tiny lattice, or with a collision that visits every finest cell.
    /// </summary>
    public bool CanTreeWin => cells > LeastTree && model.Setup.Mesh.Collision == Collision.Leaves;

    /// <summary>Whether the uniform lattice fits in memory, while a tree with some leaves hands over to it.</summary>
    /// <remarks>With parents, halo and a second buffer, a leaf takes about three times its populations.</remarks>
    public bool FitsUniform(long leaves)
    {
        var tree = 3.0 * leaves * model.PopulationCount * model.Form.ValueBytes / model.Ranks.Count;
        return model.Setup.MayLeaveTree &&
            model.Ranks.All(model.Memory.Fits(UniformLattice.BytesFor(model) + tree, held: tree));
    }

    public bool ShouldLeave(MeshWork work, long leaves) =>
        (!CanTreeWin || Cost(work) > Leave * cells) && FitsUniform(leaves);

    public bool ShouldReturn(MeshWork work) => Cost(work) < Return * cells;

    /// <summary>With few populations, more of the time goes to the tiles themselves.</summary>
    private double Cost(MeshWork work) => (1 + 6.0 / model.PopulationCount) * work.Cost;
}
