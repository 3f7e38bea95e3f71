using MrLbm.Modelling;

namespace MrLbm.Boundaries;

/// <summary>
/// The faces that have a rule, and the obstacles. The stream itself only wraps or mirrors; these then replace the
/// populations that came in through a face or out of a solid.
/// </summary>
internal sealed class Boundary
{
    private readonly Model model;

    /// <exception cref="SetupException">
    /// A value is not finite in the first step, or an obstacle has no effect.
    /// </exception>
    public Boundary(Model model)
    {
        (this.model, Faces) = (model, new FacePlans(model));
        Obstacles = new ObstacleRules(model, Faces);
        if (FaultIn(0) is { } fault)
            throw new SetupException(fault);
    }

    public FacePlans Faces { get; }

    public ObstacleRules Obstacles { get; }

    /// <summary>What is allowed, but will not do what it seems to.</summary>
    public IEnumerable<SetupProblem> Warnings() =>
        IdleValues.Of(model).Concat(new SurfaceWarnings(model, Obstacles.Surface).Find());

    /// <summary>A value of a face or an obstacle that is not finite in a step.</summary>
    public SetupProblem? FaultIn(long step) =>
        FaceFaults.Find(model, Faces, Faces.CrossingTime(step)) ?? Obstacles.FaultAt(Faces.CrossingTime(step));
}
