using MrLbm.Declaration;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;

namespace MrLbm.Boundaries;

/// <summary>
/// A population that enters through a face. Every built-in rule is <c>f = Sign * reflected</c>, to which a face with a
/// state adds <c>equilibrium[Population] - Sign * equilibrium[Opposite]</c>.
/// </summary>
/// <param name="Population">The population that enters.</param>
/// <param name="Opposite">The one that it is reflected from.</param>
/// <param name="Sign">1 for bounce-back, -1 for anti-bounce-back, 0 if nothing is reflected.</param>
/// <param name="Reflected">Where the reflected value is in <see cref="LinkTable.Before"/>.</param>
/// <param name="Mirror">Where the value is that an outflow face would let in; adaptive meshes compare with it.</param>
/// <param name="Result">Where the result goes in <see cref="LinkTable.After"/>.</param>
/// <param name="State">The face's moments where the population crosses it, if it has any.</param>
internal readonly record struct FaceLink(
    int Population, int Opposite, double Sign, int Reflected, int Mirror, int Result, FaceState? State);

/// <summary>The conserved moments at one point of a face.</summary>
/// <param name="Side">The face: 2 * axis, and 1 more for the high one.</param>
/// <param name="Position">The point.</param>
/// <param name="Values">Each moment's value; null takes the adjacent cell's.</param>
/// <param name="Steady">The values that do not depend on time, evaluated.</param>
/// <param name="Cell">Where the adjacent cell's populations are in <see cref="LinkTable.Before"/>.</param>
/// <param name="Rule">A program's own rule.</param>
internal sealed record FaceState(
    int Side, Point Position, FaceValue?[] Values, double[] Steady, int Cell, FaceRule? Rule)
{
    /// <summary>The first of the given moments that is not finite at a time.</summary>
    public SetupProblem? FaultAt(double time, Model model) =>
        Array.FindIndex(Values, value => value is not null && !double.IsFinite(value.At(Position, time)))
            is >= 0 and var moment
            ? new(
                $"{FaceChecks.KeyOf(Side / 2, Side % 2 == 1)}.{model.Info.Conserved[moment].Name}",
                $"it is not finite at {Position.Describe(model.Grid.Dimension)}.")
            : null;
}

/// <summary>Finds the populations that enter through the faces with a rule, and what each is made from.</summary>
internal sealed class FaceLinks(Model model, LinkTable table)
{
    private static readonly FaceValue AtRest = new((_, _) => 0, IsSteady: true);

    private readonly Grid grid = model.Grid;
    private readonly VelocitySet velocities = model.Velocities;
    private readonly Dictionary<(int Population, int Sides), Plan> plans = [];

    /// <summary>The faces between the domain and an index, as bits 2 * axis (low) and 2 * axis + 1 (high).</summary>
    public static int SidesBeyond(Grid grid, Index3 index)
    {
        var sides = 0;
        for (var axis = 0; axis < grid.Dimension; axis++)
            sides |= grid.IsBeyond(grid.MaxLevel, index, axis) ? (index[axis] < 0 ? 1 : 2) << (2 * axis) : 0;
        return sides;
    }

    /// <summary>The faces that have a rule, as such bits.</summary>
    public static int SidesWithRule(Setup setup) =>
        Enumerable.Range(0, 2 * setup.Axes.Count).Sum(side => FaceOf(setup, side).HasRule ? 1 << side : 0);

    public IEnumerable<FaceLink> Find()
    {
        var ruled = SidesWithRule(model.Setup);
        foreach (var cell in LayerCells(ruled).Where(cell => !model.Solids.Contains(cell)))
        {
            for (var population = 0; population < velocities.Count; population++)
            {
                if (SidesBeyond(grid, cell - velocities[population]) is var sides && (sides & ruled) != 0)
                    yield return Link(cell, population, sides);
            }
        }
    }

    private static Face FaceOf(Setup setup, int side) => setup.FaceAt(side / 2, high: side % 2 == 1);

    private static bool BouncesBack(Face face) => face.Kind is FaceKind.Wall or FaceKind.Inlet;

    /// <summary>The finest cells within the scheme's reach of some faces.</summary>
    private IEnumerable<Index3> LayerCells(int sides) => Enumerable.Range(0, 6).Where(side => (sides >> side & 1) != 0)
        .SelectMany(side =>
        {
            var (axis, last) = (side / 2, grid.Finest - new Index3(1, 1, 1));
            return side % 2 == 0
                ? Index3.Range(default, last.With(axis, velocities.Reach - 1))
                : Index3.Range(default(Index3).With(axis, grid.Finest[axis] - velocities.Reach), last);
        }).Distinct();

    private FaceLink Link(Index3 cell, int population, int sides)
    {
        if (!plans.TryGetValue((population, sides), out var plan))
            plans[(population, sides)] = plan = PlanFor(population, sides);

        var velocity = velocities[population];
        var mirrored = grid.Fold(grid.MaxLevel, cell - velocity);
        var isSpecular = plan.Face.Kind == FaceKind.Slip && !model.Solids.Contains(mirrored);

        // A population that bounces back returns along its own path, so it moves across the faces and not along them.
        var source = isSpecular
            ? mirrored
            : Index3.Of(axis => (sides >> 2 * axis & 3) != 0 ? mirrored[axis] : cell[axis]);
        var (opposite, sign) = isSpecular ? plan.Specular : plan.Reversed;
        var state = plan.Values is null ? null : StateAt(cell, velocity, plan);
        var reflected = table.Read(source, opposite);
        var mirror = grid.MinLevel < grid.MaxLevel ? table.Read(mirrored, population) : reflected;
        return new(population, opposite, sign, reflected, mirror, table.Write(cell, population), state);
    }

    /// <summary>
    /// Of the faces a population crosses, the last <see cref="FaceKind"/> rules. Walls and inlets pool their values,
    /// so a lid reaches into its corners, and each corner cell keeps its mass.
    /// </summary>
    private Plan PlanFor(int population, int sides)
    {
        var crossed = Enumerable.Range(0, 6).Where(side => (sides >> side & 1) != 0)
            .Select(side => (Side: side, Face: FaceOf(model.Setup, side)))
            .OrderByDescending(pair => pair.Face.Kind).ToList();
        var (side, face) = crossed[0];
        var givers = BouncesBack(face) ? crossed.Select(pair => pair.Face).Where(BouncesBack).ToList() : [face];
        var hasState = givers.Exists(giver => giver.Values.Count > 0) ||
            !(BouncesBack(face) || face.Kind == FaceKind.Slip);
        FaceValue?[]? values = !hasState ? null : [.. model.Info.Conserved.Select(moment =>
            givers.Select(giver => giver.Values.GetValueOrDefault(moment.Name))
                .FirstOrDefault(value => value is not null) ??
            (BouncesBack(face) && moment.Axis is not null ? AtRest : null))];

        var slipAxes = crossed.Sum(pair => pair.Face.Kind == FaceKind.Slip ? 1 << pair.Side / 2 : 0);
        var specular = (velocities.Reflected(population, slipAxes), velocities.Sign(population, slipAxes));
        var reversed = face.Kind switch
        {
            FaceKind.Fixed or FaceKind.Custom => (population, 0),
            FaceKind.Pressure => (velocities.Opposite(population), -1),
            _ => (velocities.Opposite(population), velocities.Sign(population, 0b111)),
        };
        return new(face, side, values, specular, reversed);
    }

    private FaceState StateAt(Index3 cell, Index3 velocity, Plan plan)
    {
        var (axis, isHigh, values) = (plan.Side / 2, plan.Side % 2 == 1, plan.Values!);
        var depth = isHigh ? grid.Finest[axis] - 1 - cell[axis] : cell[axis];
        var position = grid.PointOnPath(cell, -velocity, (depth + 0.5) / Math.Abs(velocity[axis]));
        double[] steady = [.. values.Select(value => value?.At(position, model.Dt / 2) ?? 0)];
        var reads = table.ReadAll(cell, velocities.Count);
        var state = new FaceState(plan.Side, position, values, steady, reads, plan.Face.Rule);
        return Array.TrueForAll(steady, double.IsFinite)
            ? state
            : throw new SetupException(state.FaultAt(model.Dt / 2, model)!);
    }

    /// <summary>What all links of one population through the same faces share.</summary>
    private sealed record Plan(
        Face Face, int Side, FaceValue?[]? Values, (int From, int Sign) Specular, (int From, int Sign) Reversed);
}
