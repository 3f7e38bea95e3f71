using MrLbm.Hardware;
using MrLbm.Mesh;
using MrLbm.Modelling;

namespace MrLbm.Boundaries;

/// <summary>The obstacles of a run, whichever lattice takes its steps and however the ranks divide that.</summary>
/// <remarks>All ranks make the same calls.</remarks>
internal sealed class ObstacleRules
{
    private readonly Model model;
    private readonly FacePlans faces;
    private (Partition Partition, ObstacleLinks Links) latest;
    private ObstacleLinks? ofLastStep;

    public ObstacleRules(Model model, FacePlans faces)
    {
        (this.model, this.faces, Surface) = (model, faces, new Surface(model, faces));
        latest = Divide(model.Boxes);
    }

    public Surface Surface { get; }

    /// <summary>The links into the cells that a partition gives this rank.</summary>
    public ObstacleLinks LinksIn(Partition partition)
    {
        if (partition != latest.Partition && model.Setup.Obstacles.Count > 0)
            latest = Divide(partition);
        return latest.Links;
    }

    /// <inheritdoc cref="ObstacleLinks.Bounce"/>
    public void Bounce(ObstacleLinks links, double time) => (ofLastStep = links).Bounce(time);

    /// <summary>Those of the last step, without the pressure at rest.</summary>
    public (Point Force, Point Torque) LoadOn(int obstacle) => ofLastStep?.LoadOn(obstacle) ?? default;

    /// <summary>The fluxes of the last step, by place and conserved moment.</summary>
    /// <param name="sums">Holds this rank's part of those of the faces: see <see cref="Fluxes.IndexOf"/>.</param>
    public double[][] FluxesWith(ExactSums sums) =>
        ofLastStep?.FluxesWith(sums) ?? Fluxes.Of(model, sums.Over(model.Ranks));

    /// <summary>A value that is not finite in a step.</summary>
    public SetupProblem? FaultAt(double time) => latest.Links.FaultAt(time);

    private (Partition, ObstacleLinks) Divide(Partition partition) =>
        (partition, new(model, faces, new(model, Surface, Surface.CutsIn(partition))));
}
