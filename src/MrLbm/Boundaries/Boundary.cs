using MrLbm.Modelling;

namespace MrLbm.Boundaries;

/// <summary>
/// The faces that have a rule, and the obstacles. The stream itself only wraps or mirrors; these then replace the
/// populations that came in through a face or out of a solid.
/// </summary>
internal sealed class Boundary
{
    private readonly Model model;

    /// <exception cref="SetupException">A face's value is not finite in the first step.</exception>
    public Boundary(Model model)
    {
        (this.model, Faces) = (model, new FacePlans(model));
        if (FaultIn(0) is { } fault)
            throw new SetupException(fault);
        Obstacles = new ObstacleLinks(model, Faces);
    }

    public FacePlans Faces { get; }

    public ObstacleLinks Obstacles { get; }

    public bool IsEmpty => Faces.Ruled == 0 && model.Solids.IsEmpty;

    /// <summary>A value of a face that is not finite in a step.</summary>
    public SetupProblem? FaultIn(long step) => FaceFaults.Find(model, Faces, Faces.CrossingTime(step));
}
