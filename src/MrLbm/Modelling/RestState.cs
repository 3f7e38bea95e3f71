using MrLbm.Kernels;

namespace MrLbm.Modelling;

/// <summary>The fluid at rest: what solid cells hold, and whose pressure the forces leave out.</summary>
internal static class RestState
{
    public const int MostSamples = 4096;

    /// <summary>How far the density at which a gauge pressure is 0 may lie from that of the initial state.</summary>
    private const double NearGauge = 0.2;

    /// <summary>
    /// The mean initial state at some points, without momentum. Its pressure is their mean static one, unless the
    /// scheme's field <c>p</c> is a gauge pressure: then it is where that is 0.
    /// </summary>
    public static double[] Around(Point[] points, Model model, StateFunction initial)
    {
        var states = Sample(points, model, initial).FindAll(state => state.All(double.IsFinite));

        // A state that is not finite is reported with its place, once the mesh is filled.
        double[] mean = [.. model.Info.Conserved.Select((moment, index) =>
            moment.Axis is not null ? 0 : states.Count > 0 ? states.Average(state => state[index]) : 1)];
        if (model.Blocks.Fluids.Length == 0 || states.Count == 0)
            return mean;

        if (AtGaugeZero(mean, model) is { } gauged)
            return gauged;

        var pressure = states.Average(state => PressureOf(state, model));
        return RootOf(scale => PressureOf(Scaled(mean, scale, model), model) - pressure)
            is > 0 and < 1e3 and var fitting
            ? Scaled(mean, fitting, model)
            : mean;
    }

    /// <summary>A state at rest, compressed until its field <c>p</c> is 0. Null if that is no gauge pressure.</summary>
    public static double[]? AtGaugeZero(double[] state, Model model)
    {
        var field = model.Info.Definitions.ToList().IndexOf("p");
        if (field < 0 || model.Blocks.Fluids.Length == 0)
            return null;

        var gauge = RootOf(scale => FieldOf(Scaled(state, scale, model), field, model));
        return Math.Abs(gauge - 1) < NearGauge ? Scaled(state, gauge, model) : null;
    }

    private static double[] Scaled(double[] state, double scale, Model model) => [.. state.Select((value, moment) =>
        model.Blocks.IsOfFluid(model.Blocks.OfMoment(moment)) ? scale * value : value)];

    /// <summary>The conserved moments at each of some points.</summary>
    public static List<double[]> Sample(Point[] points, Model model, StateFunction initial)
    {
        var columns = new double[points.Length * model.MomentCount];
        initial(new Points(Along(0), Along(1), Along(2)), columns);
        var ofMoments = columns.Chunk(points.Length).ToArray();
        return [.. points.Select((_, index) => Array.ConvertAll(ofMoments, column => column[index]))];

        double[] Along(int axis) => Array.ConvertAll(points, point => point[axis]);
    }

    /// <summary>The mean normal flux of momentum at equilibrium, less what the flow itself carries.</summary>
    private static double PressureOf(double[] state, Model model)
    {
        var (equilibrium, velocities, lambda) = (model.Kernels.EquilibriumOf(state), model.Velocities, model.Lambda);
        var flux = 0.0;
        foreach (var (moment, axis) in model.Blocks.Fluids[0])
        {
            flux -= state[moment] * state[moment] / state[0];
            for (var h = 0; h < equilibrium.Length; h++)
                flux += velocities.Momentum(h, axis, lambda) * lambda * velocities[h][axis] * equilibrium[h];
        }

        return flux / model.Blocks.Fluids[0].Length;
    }

    private static double FieldOf(double[] state, int field, Model model)
    {
        var fields = new double[model.Info.Definitions.Count * Row.Length];
        model.Kernels.Definitions(Row.Of(state), fields);
        return fields[field * Row.Length];
    }

    /// <summary>By secants, from 1. It is NaN if the function has no root that they find.</summary>
    private static double RootOf(Func<double, double> function)
    {
        var (before, now) = (0.9, 1.0);
        for (var step = 0; step < 50 && Math.Abs(now - before) > 1e-14; step++)
            (before, now) = (now, now - function(now) * (now - before) / (function(now) - function(before)));
        return Math.Abs(now - before) <= 1e-14 ? now : double.NaN;
    }
}
