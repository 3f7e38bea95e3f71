using System.Runtime.CompilerServices;
using MrLbm.Modelling;

namespace MrLbm.Boundaries;

/// <summary>
/// The populations that would stream out of a solid. Each is replaced by the linearly interpolated bounce-back of
/// Bouzidi, Firdaouss and Lallemand, and the momentum that this exchanges is the force on the obstacle.
/// </summary>
internal sealed class ObstacleLinks
{
    private readonly Model model;

    /// <summary>For each link, the populations that left and came back in the last step.</summary>
    private readonly (double Outgoing, double Incoming)[] exchanged;

    /// <summary>For each axis, the momentum of a unit of each population, and that of its opposite.</summary>
    private readonly (double In, double Out)[][] momenta;

    public ObstacleLinks(Model model, FacePlans faces)
    {
        (this.model, Surface) = (model, new Surface(model, faces));
        exchanged = new (double, double)[Surface.Links.Length];
        var velocities = model.Velocities;
        momenta = model.Solids.IsEmpty ? [] : [.. Enumerable.Range(0, model.Grid.Dimension).Select(MomentaAlong)];

        (double, double)[] MomentaAlong(int axis) => [.. Enumerable.Range(0, velocities.Count).Select(h => (
            velocities.Momentum(h, axis, model.Lambda),
            velocities.Momentum(velocities.Opposite(h), axis, model.Lambda)))];
    }

    public Surface Surface { get; }

    /// <summary>The forces of a step that was taken before the state was saved. The next step clears them.</summary>
    public double[][]? SavedForces { get; set; }

    /// <summary>The population that comes back along a link, from the collided values at its two sites.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Bounce(int link, double outgoing, double other)
    {
        ref readonly var weights = ref Surface.Links[link];
        var incoming = weights.OutgoingWeight * outgoing + weights.OtherWeight * other;
        exchanged[link] = (outgoing, incoming);
        return incoming;
    }

    /// <summary>What <see cref="Bounce"/> last gave for a link.</summary>
    public double Incoming(int link) => exchanged[link].Incoming;

    /// <summary>The momentum that went into an obstacle in the last step, less what came out, per time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Force(int obstacle)
    {
        if (SavedForces is not null)
            return [.. SavedForces[obstacle]];

        var (links, force) = (Surface.Links, new double[model.Grid.Dimension]);
        for (var link = 0; link < links.Length; link++)
        {
            for (var axis = 0; links[link].Obstacle == obstacle && axis < force.Length; axis++)
            {
                var momentum = momenta[axis][links[link].Target.Population];
                force[axis] += momentum.Out * exchanged[link].Outgoing - momentum.In * exchanged[link].Incoming;
            }
        }

        return [.. force.Select(sum => sum * model.Grid.VolumeAt(model.Grid.MaxLevel) / model.Dt)];
    }
}
