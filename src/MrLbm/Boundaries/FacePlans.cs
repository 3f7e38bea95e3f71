using MrLbm.Declaration;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;

namespace MrLbm.Boundaries;

/// <summary>
/// The rule for one population that enters through some faces. Every rule is <c>f = Sign * reflected + term</c>, where
/// only a face with <see cref="Values"/> has a term: see <see cref="FaceTerms"/>.
/// </summary>
/// <param name="Population">The population that enters.</param>
/// <param name="Velocity">Its velocity.</param>
/// <param name="Sides">The faces that it crosses, as <see cref="FacePlans.SidesBeyond"/> gives them.</param>
/// <param name="Side">The one of them that rules: 2 * axis, and 1 more for the high one.</param>
/// <param name="Face">That face.</param>
/// <param name="Reflected">The population that it is reflected from.</param>
/// <param name="Sign">1 for bounce-back, -1 for anti-bounce-back, 0 if nothing is reflected.</param>
/// <param name="Values">Each conserved moment on the face; null takes the adjacent cell's.</param>
internal sealed record FacePlan(
    int Population, Index3 Velocity, int Sides, int Side, Face Face, int Reflected, int Sign, FaceValue?[]? Values)
{
    /// <summary>Whether the term depends on where a link crosses the face.</summary>
    public bool VariesAlongFace { get; } =
        Face.Rule is not null || Array.Exists(Values ?? [], value => value is { VariesAlongFace: true });

    /// <summary>Whether the term is the same at every step: the face gives all moments, and each is steady.</summary>
    public bool HasConstantTerm { get; } =
        Face.Rule is null && Array.TrueForAll(Values ?? [], value => value is { IsSteady: true });

    public bool Crosses(int axis) => (Sides >> 2 * axis & 3) != 0;

    /// <summary>
    /// Whether the reflected population moves along an axis. One that bounces back returns along its own path, so it
    /// moves across the faces and not along them.
    /// </summary>
    public bool MovesAlong(int axis) => Face.Kind == FaceKind.Slip || Crosses(axis);

    /// <summary>The finest cell that holds the reflected population, for a link into a finest cell.</summary>
    public Index3 SourceOf(Index3 cell, Grid grid)
    {
        var mirrored = grid.Fold(grid.MaxLevel, cell - Velocity);
        return Index3.Of(axis => MovesAlong(axis) ? mirrored[axis] : cell[axis]);
    }

    /// <summary>Where the link into a finest cell crosses the face.</summary>
    public Point CrossingOf(Index3 cell, Grid grid)
    {
        var axis = Side / 2;
        var depth = Side % 2 == 1 ? grid.Finest[axis] - 1 - cell[axis] : cell[axis];
        return grid.PointOnPath(cell, -Velocity, (depth + 0.5) / Math.Abs(Velocity[axis]));
    }
}

/// <summary>Decides which rule holds for a population that enters through one face, or through several.</summary>
internal sealed class FacePlans
{
    private static readonly FaceValue AtRest = new((_, _) => 0);

    private readonly Model model;
    private readonly FacePlan?[] plans;

    public FacePlans(Model model)
    {
        this.model = model;
        var sideCount = 2 * model.Grid.Dimension;
        Ruled = Enumerable.Range(0, sideCount).Sum(side => FaceOf(side).HasRule ? 1 << side : 0);
        IsSteady = Enumerable.Range(0, sideCount).Select(FaceOf)
            .All(face => face.Rule is null && face.Values.Values.All(value => value.IsSteady));

        plans = new FacePlan?[model.PopulationCount << sideCount];
        for (var sides = 0; sides < 1 << sideCount; sides++)
        {
            if ((sides & Ruled) != 0)
                AddPlans(sides);
        }
    }

    /// <summary>The faces that have a rule, as the bits of <see cref="SidesBeyond"/>.</summary>
    public int Ruled { get; }

    /// <summary>Whether no rule depends on the time, and so no step calls a program's code.</summary>
    public bool IsSteady { get; }

    /// <summary>The faces between the domain and a finest index: bit 2 * axis (low), and 2 * axis + 1 (high).</summary>
    public static int SidesBeyond(Grid grid, Index3 index)
    {
        var sides = 0;
        for (var axis = 0; axis < grid.Dimension; axis++)
        {
            if (!grid.IsPeriodic(axis) && (uint)index[axis] >= grid.Finest[axis])
                sides |= (index[axis] < 0 ? 1 : 2) << (2 * axis);
        }

        return sides;
    }

    /// <summary>The rule for a population that crosses some faces. Null if the stream's own mirror holds.</summary>
    public FacePlan? For(int population, int sides) => plans[sides * model.PopulationCount + population];

    /// <summary>The rule for a population that enters a finest cell. Null if there is none.</summary>
    public FacePlan? For(int population, Index3 cell) =>
        For(population, SidesBeyond(model.Grid, cell - model.Velocities[population]));

    /// <summary>Populations cross a face half-way through a step.</summary>
    /// <param name="step">The steps taken before this one.</param>
    public double CrossingTime(long step) => (step + 0.5) * model.Dt;

    private static bool BouncesBack(Face face) => face.Kind is FaceKind.Wall or FaceKind.Inlet;

    private Face FaceOf(int side) => model.Setup.FaceAt(side / 2, high: side % 2 == 1);

    /// <summary>Of the faces that a population crosses, the last <see cref="FaceKind"/> rules.</summary>
    private void AddPlans(int sides)
    {
        var crossed = Enumerable.Range(0, 6).Where(side => (sides >> side & 1) != 0)
            .OrderByDescending(side => FaceOf(side).Kind).ToList();
        var (face, velocities) = (FaceOf(crossed[0]), model.Velocities);
        var values = ValuesOf(face, [.. crossed.Select(FaceOf)]);
        var slipAxes = crossed.Aggregate(0, (axes, side) =>
            FaceOf(side).Kind == FaceKind.Slip ? axes | 1 << side / 2 : axes);
        for (var population = 0; population < velocities.Count; population++)
        {
            var (reflected, sign) = Reflection(velocities, population, face.Kind, slipAxes);
            plans[sides * velocities.Count + population] =
                new(population, velocities[population], sides, crossed[0], face, reflected, sign, values);
        }
    }

    private static (int From, int Sign) Reflection(
        VelocitySet velocities, int population, FaceKind kind, int slipAxes) =>
        kind switch
        {
            FaceKind.Fixed or FaceKind.Custom => (population, 0),
            FaceKind.Pressure => (velocities.Opposite(population), -1),
            FaceKind.Slip => (velocities.Reflected(population, slipAxes), velocities.Sign(population, slipAxes)),
            _ => (velocities.Opposite(population), velocities.Sign(population, 0b111)),
        };

    /// <summary>
    /// Walls and inlets pool their values, so a lid reaches into its corners, and each corner cell keeps its mass.
    /// </summary>
    private FaceValue?[]? ValuesOf(Face face, List<Face> crossed)
    {
        var givers = BouncesBack(face) ? crossed.FindAll(BouncesBack) : [face];
        var onlyReflects = BouncesBack(face) || face.Kind == FaceKind.Slip;
        if (onlyReflects && givers.TrueForAll(giver => giver.Values.Count == 0))
            return null;

        return [.. model.Info.Conserved.Select(moment =>
            givers.Select(giver => giver.Values.GetValueOrDefault(moment.Name))
                .FirstOrDefault(value => value is not null) ??
            (BouncesBack(face) && moment.Axis is not null ? AtRest : null))];
    }
}
