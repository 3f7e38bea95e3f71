using MrLbm.Boundaries;

namespace MrLbm.Stepping;

/// <summary>The forces, torques and fluxes of the last step that a lattice took.</summary>
internal sealed class StepReport(Lattice lattice)
{
    /// <summary>Those of a step that was taken before the state was saved. Before any step, all are 0.</summary>
    private (long Step, double[][]? Forces, double[][]? Torques, double[][]? Fluxes) known;

    private int Dimension => lattice.Model.Grid.Dimension;

    /// <summary>The faces of each side, and then the obstacles.</summary>
    private int PlaceCount => 2 * Dimension + lattice.Model.Setup.Obstacles.Count;

    private int TorqueLength => Dimension * (Dimension - 1) / 2;

    private bool IsKnown => known.Step == lattice.Steps;

    public double[] Force(int obstacle)
    {
        var force = lattice.Boundary.Obstacles.LoadOn(obstacle).Force;
        return IsKnown && known.Forces is { } saved ? [.. saved[obstacle]] : [.. Components(force).Take(Dimension)];
    }

    /// <summary>About z in 2D, and about each axis in 3D.</summary>
    public double[] Torque(int obstacle)
    {
        var torque = lattice.Boundary.Obstacles.LoadOn(obstacle).Torque;
        return IsKnown && known.Torques is { } saved ? [.. saved[obstacle]] : Components(torque)[^TorqueLength..];
    }

    /// <summary>For each place and conserved moment.</summary>
    public double[][] AllFluxes()
    {
        if (!IsKnown)
            known = (lattice.Steps, null, null, null);
        if (known.Fluxes is not null)
            return known.Fluxes;

        var size = Fluxes.SizeFor(lattice.Model, PlaceCount);
        if (lattice.Steps == 0)
            return Fluxes.Of(lattice.Model, new double[size]);
        var sums = new Hardware.ExactSums(size);

        lattice.AddFaceFluxes(sums);
        return known.Fluxes = lattice.Boundary.Obstacles.FluxesWith(sums);
    }

    /// <summary>Takes what a checkpoint holds. What it lacks is not known until the next step.</summary>
    /// <returns>Whether that fits the setup.</returns>
    public bool Restore(double[][] forces, double[][]? torques, double[][]? fluxes)
    {
        var (moments, missing) = (lattice.Model.MomentCount, lattice.Steps > 0 ? double.NaN : 0);
        torques ??= [.. forces.Select(_ => Enumerable.Repeat(missing, TorqueLength).ToArray())];
        fluxes ??= [.. Enumerable.Repeat(Enumerable.Repeat(missing, moments).ToArray(), PlaceCount)];
        known = (lattice.Steps, forces, torques, fluxes);
        return torques.Length == forces.Length && fluxes.Length == PlaceCount &&
            torques.All(torque => torque.Length == TorqueLength) && fluxes.All(flux => flux.Length == moments);
    }

    private static double[] Components(Point vector) => [vector.X, vector.Y, vector.Z];
}
