using System.Numerics;
using ScottPlot;

namespace MrLbm.Cli;

/// <summary>Draws the eigenvalues of a step with the unit circle, and the amplification by wave number.</summary>
internal static class SpectrumPicture
{
    private const int Size = 560;

    public static byte[] Draw(Spectrum spectrum, string name)
    {
        var plane = PlotStyle.NewPlot("real part", "imaginary part", "Eigenvalues of one step");
        var circle = plane.Add.Circle(0, 0, 1);
        (circle.LineColor, circle.LineWidth) = (PlotStyle.Solid, 1.5f);

        // The opposite wave vectors, which were not computed, have the conjugate eigenvalues.
        AddPoints(plane, spectrum.Waves.SelectMany(wave => wave.Factors)
            .SelectMany(z => (Complex[])[z, Complex.Conjugate(z)])
            .Select(z => (new Coordinates(z.Real, z.Imaginary), z.Magnitude)));
        var reach = 1.1 * Math.Max(1, spectrum.Worst.Amplification);
        plane.Axes.SetLimits(-reach, reach, -reach, reach);
        plane.Axes.SquareUnits();

        var growth = PlotStyle.NewPlot("|k| dx", "largest modulus", "Amplification of each wave vector");
        growth.Add.HorizontalLine(1, 1.5f, PlotStyle.Solid);
        AddPoints(growth, spectrum.Waves.Select(
            wave => (new Coordinates(wave.Number, wave.Amplification), wave.Amplification)));
        var (low, high) = (spectrum.Waves.Min(wave => wave.Amplification), spectrum.Worst.Amplification);
        var margin = Math.Max(0.05 * (high - low), 1e-3);
        growth.Axes.SetLimitsY(low - margin, high + margin);

        var verdict = spectrum.IsStable ? "stable" : "unstable (orange modes grow)";
        var heading = $"{name}: {verdict}, largest amplification {spectrum.Largest}";
        return PlotStyle.Sheet(heading, [plane, growth], columns: 2, Size, Size);
    }

    private static void AddPoints(Plot plot, IEnumerable<(Coordinates Place, double Modulus)> points)
    {
        foreach (var kind in points.GroupBy(point => point.Modulus > 1 + Spectrum.Tolerance).OrderBy(kind => kind.Key))
        {
            var dots = plot.Add.ScatterPoints(
                kind.Select(point => point.Place).ToArray(), PlotStyle.Palette.GetColor(kind.Key ? 1 : 0));
            dots.MarkerSize = 3;
        }
    }
}
