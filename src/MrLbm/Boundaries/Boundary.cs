using MrLbm.Modelling;

namespace MrLbm.Boundaries;

/// <summary>
/// The faces that have a rule, and the obstacles. The stream itself only wraps or mirrors; these then replace the
/// populations that came in through a face or out of a solid.
/// </summary>
internal sealed class Boundary
{
    private readonly double dt;

    public Boundary(Model model)
    {
        dt = model.Dt;
        Faces = new FaceRules(model, Links);
        Obstacles = new ObstacleLinks(model, Links);
        Links.Seal();
    }

    public LinkTable Links { get; } = new();

    public FaceRules Faces { get; }

    public ObstacleLinks Obstacles { get; }

    public bool IsEmpty => Links.Writes.Count == 0;

    /// <summary>Fills <see cref="LinkTable.After"/> from <see cref="LinkTable.Before"/>.</summary>
    /// <param name="step">The steps taken before this one.</param>
    public void Evaluate(long step)
    {
        Faces.Evaluate(CrossingTime(step));
        Obstacles.Evaluate();
    }

    /// <summary>A value of a face that is not finite in a step.</summary>
    public SetupProblem? FaultIn(long step) => Faces.FaultAt(CrossingTime(step));

    /// <summary>Populations cross a face half-way through the step.</summary>
    private double CrossingTime(long step) => (step + 0.5) * dt;
}
