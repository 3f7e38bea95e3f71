using System.Numerics;
using ScottPlot;

namespace MrLbm.Cli;

/// <summary>Draws the eigenvalues of a step with the unit circle, and the amplification by wave number.</summary>
internal static class SpectrumPicture
{
    private const int Size = 560;

    public static byte[] Draw(Stability stability, string name)
    {
        var plane = PlotStyle.NewPlot("real part", "imaginary part", "Eigenvalues of one step");
        var circle = plane.Add.Circle(0, 0, 1);
        (circle.LineColor, circle.LineWidth) = (PlotStyle.Solid, 1.5f);

        // The opposite wave vectors, which were not computed, have the conjugate eigenvalues.
        AddPoints(plane,
            from mode in stability.Modes
            from factor in mode.Factors
            from z in (Complex[])[factor, Complex.Conjugate(factor)]
            select (new Coordinates(z.Real, z.Imaginary), mode.Grows && z.Magnitude > 1));
        var reach = 1.1 * Math.Max(1, stability.Worst.Amplification);
        plane.Axes.SetLimits(-reach, reach, -reach, reach);
        plane.Axes.SquareUnits();

        var growth = PlotStyle.NewPlot("|k| dx", "largest modulus", "Amplification of each wave vector");
        growth.Add.HorizontalLine(1, 1.5f, PlotStyle.Solid);
        AddPoints(growth, stability.Modes.Select(
            wave => (new Coordinates(Math.Sqrt(wave.Vector.Sum(k => k * k)), wave.Amplification), wave.Grows)));
        var (low, high) = (stability.Modes.Min(wave => wave.Amplification), stability.Worst.Amplification);
        var margin = Math.Max(0.05 * (high - low), 1e-3);
        growth.Axes.SetLimitsY(low - margin, high + margin);

        var verdict = stability.Worst.Grows ? "unstable (orange modes grow)" : "stable";
        var heading = $"{name}: {verdict}, largest amplification {StabilityText.Factor(stability.Worst)}";
        return PlotStyle.Sheet(heading, [plane, growth], columns: 2, Size, Size);
    }

    private static void AddPoints(Plot plot, IEnumerable<(Coordinates Place, bool Grows)> points)
    {
        foreach (var kind in points.GroupBy(point => point.Grows).OrderBy(kind => kind.Key))
        {
            var dots = plot.Add.ScatterPoints(
                kind.Select(point => point.Place).ToArray(), PlotStyle.Palette.GetColor(kind.Key ? 1 : 0));
            dots.MarkerSize = 3;
        }
    }
}
