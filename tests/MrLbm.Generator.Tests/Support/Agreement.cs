namespace MrLbm.Generator.Tests;

internal static class Agreement
{
    /// <summary>Holds every kernel against its definition, near the equilibrium of a state.</summary>
    public static void AssertKernels(LoadedScheme scheme, double[] state, double tolerance = 1e-12)
    {
        var plain = new PlainScheme(scheme);
        var context = string.Join('\n', scheme.Info.Declaration);
        double[] populations = [.. plain.Equilibrium(state).Select((f, h) => f * (1 + 0.03 * Math.Sin(1 + h * h)))];

        AssertClose(plain.Equilibrium(state), scheme.Equilibrium(state), tolerance, context);
        AssertClose(plain.Initialize(state), scheme.Initialize(state), tolerance, context);
        AssertClose(plain.Definitions(state), scheme.Definitions(state), tolerance, context);
        AssertClose(plain.Moments(populations), scheme.Moments(populations), tolerance, context);
        AssertClose(state, scheme.Moments(scheme.Initialize(state)), tolerance, context);
        AssertClose(plain.Collide(populations), scheme.Collide(populations, 512), tolerance, context);
        Assert.Equal(scheme.Collide(populations, 512), scheme.Collide(populations, 256));
        Assert.Equal(scheme.Collide(populations, 512), scheme.Collide(populations, 128));
        Assert.Equal(scheme.Info.Populations.Select((w, h) => w with { Block = h }), scheme.Moves());

        var rest = RestNear(scheme, state, share: 0.9);
        double[] distances = [.. populations.Zip(rest, (f, origin) => (double)(float)(f - origin))];
        var singles = scheme.CollideFloats(distances, rest, 512);
        AssertClose(plain.Collide(Whole(distances)), Whole(singles), 1e-5, context);
        Assert.Equal(singles, scheme.CollideFloats(distances, rest, 256));
        Assert.Equal(singles, scheme.CollideFloats(distances, rest, 128));

        double[] Whole(double[] values) => [.. values.Zip(rest, (f, origin) => f + origin)];
    }

    /// <summary>The equilibrium of a share of a state, without its momentum and its given coefficients.</summary>
    public static double[] RestNear(LoadedScheme scheme, double[] state, double share) => scheme.Equilibrium(
        [.. state.Select((value, k) =>
            scheme.Info.Conserved[k].Axis is null && k < state.Length - scheme.Info.Givens.Count ? share * value : 0)]);

    /// <summary>The tolerance is relative to the largest expected value.</summary>
    public static void AssertClose(double[] expected, double[] actual, double tolerance, string context = "")
    {
        Assert.Equal(expected.Length, actual.Length);
        var allowed = tolerance * expected.Select(Math.Abs).DefaultIfEmpty().Max();
        Assert.True(expected.Zip(actual).All(pair => Math.Abs(pair.First - pair.Second) <= allowed),
            $"{context}\nexpected {string.Join(", ", expected)}\nactual   {string.Join(", ", actual)}");
    }
}
