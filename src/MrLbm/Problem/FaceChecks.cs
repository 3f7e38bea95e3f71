using MrLbm.Declaration;

namespace MrLbm;

/// <summary>Finds the faces and obstacles whose rule makes no sense for a scheme.</summary>
internal static class FaceChecks
{
    public static string KeyOf(int axis, bool high) => $"boundary.{Axis.NameOf(axis)}_{(high ? "max" : "min")}";

    public static IEnumerable<SetupProblem> Run(Setup setup, SchemeInfo scheme)
    {
        var velocities = new VelocitySet(scheme);
        foreach (var (index, axis) in setup.Axes.Index())
        {
            foreach (var high in (bool[])[false, true])
            {
                var (face, key) = (axis.FaceAt(high), KeyOf(index, high));
                if (face.Kind == FaceKind.Periodic && axis.FaceAt(!high).Kind != FaceKind.Periodic)
                    yield return new(key,
                        $"a periodic face needs its partner. Make {KeyOf(index, !high)} periodic too.");
                if (RuleProblem(face, index, scheme, velocities) is { } problem)
                    yield return new(key, problem);
                var strangers = face.Values.Keys.Where(name => scheme.Conserved.All(moment => moment.Name != name));
                foreach (var name in strangers)
                    yield return new($"{key}.{name}",
                        $"{name} is not a conserved moment. They are {Names(scheme.Conserved)}.");
            }
        }

        foreach (var group in setup.Obstacles.GroupBy(obstacle => obstacle.Name))
        {
            if (group.Count() > 1)
                yield return new($"obstacle.{group.Key}", "two obstacles have this name. Give each its own.");
            if (ReflectionProblem("an obstacle", 0b111, scheme, velocities) is { } problem)
                yield return new($"obstacle.{group.Key}", problem);
        }
    }

    private static string? RuleProblem(Face face, int axis, SchemeInfo scheme, VelocitySet velocities)
    {
        var type = face.Kind.ToString().ToLowerInvariant();
        var missing = scheme.Conserved.Where(moment => !face.Values.ContainsKey(moment.Name)).ToList();
        return face.Kind switch
        {
            FaceKind.Periodic or FaceKind.Outflow or FaceKind.Slip when face.Values.Count > 0 =>
                $"the type {type} takes no values. Remove them, or use wall, inlet, pressure or fixed.",
            FaceKind.Fixed when missing.Count > 0 =>
                $"a fixed face needs every conserved moment. Add {Names(missing)}.",
            FaceKind.Pressure when face.Values.Count == 0 =>
                $"a pressure face needs a value to hold, usually of {scheme.Conserved[0].Name}.",
            FaceKind.Slip => ReflectionProblem("a slip face", 1 << axis, scheme, velocities),
            FaceKind.Wall or FaceKind.Inlet or FaceKind.Pressure =>
                ReflectionProblem($"the type {type}", 0b111, scheme, velocities),
            _ => null,
        };
    }

    private static string? ReflectionProblem(string what, int axes, SchemeInfo scheme, VelocitySet velocities)
    {
        foreach (var population in Enumerable.Range(0, velocities.Count).Where(h => velocities.Reflected(h, axes) < 0))
        {
            var velocity = string.Join(", ", Enumerable.Range(0, scheme.Dimension)
                .Select(axis => FormattableString.Invariant($"{velocities[population][axis]}")));
            return $"{what} reflects each velocity, and {scheme.Name} lacks the reflection of ({velocity}). " +
                "Use a symmetric set of velocities, or an outflow or fixed face.";
        }

        // Without Axis, a reflection cannot tell the momentum's block from the mass's, and would act as a mirror.
        var isVectorial = scheme.Conserved.Count > 1 &&
            scheme.Conserved.DistinctBy(m => m.Block).Count() == scheme.Conserved.Count;
        return axes != 0b111 && isVectorial && scheme.Conserved.All(moment => moment.Axis is null)
            ? $"{what} reverses the normal momentum, and no conserved moment of {scheme.Name} is marked as momentum. " +
                "Set Axis on these moments, or use wall if the scheme has none."
            : null;
    }

    private static string Names(IEnumerable<ConservedMoment> moments) =>
        string.Join(", ", moments.Select(moment => moment.Name));
}
