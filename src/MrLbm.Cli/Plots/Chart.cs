using ScottPlot;
using ScottPlot.TickGenerators;

namespace MrLbm.Cli;

/// <summary>
/// Curves on axes that may be logarithmic. Colours and markers tell groups apart, and line patterns quantities.
/// </summary>
internal sealed class Chart(string xLabel, string yLabel, string title = "")
{
    private const int Colours = 7;
    private const int MostInLegend = 12;
    private const int LongestLabel = 40;

    private static readonly MarkerShape[] Markers =
    [
        MarkerShape.FilledCircle, MarkerShape.FilledSquare, MarkerShape.FilledTriangleUp, MarkerShape.FilledDiamond,
        MarkerShape.FilledTriangleDown,
    ];

    private readonly Plot plot = PlotStyle.NewPlot(xLabel, yLabel, title);
    private readonly List<LegendItem> groups = [], keys = [];

    public bool IsLogX { get; init; }

    public bool IsLogY { get; init; } = true;

    /// <summary>Names for the places 0, 1, 2, … on the x axis, instead of numbers.</summary>
    public IReadOnlyList<string>? Places { get; init; }

    /// <summary>The ends of the y axis. By default it shows all curves whole.</summary>
    public (double Min, double Max)? RangeY { get; init; }

    /// <summary>A PNG of charts below a heading.</summary>
    public static byte[] Sheet(string heading, IReadOnlyList<Chart> charts, int? columns = null) => PlotStyle.Sheet(
        heading, [.. charts.Select(chart => chart.Finish())], columns ?? (charts.Count <= 4 ? 2 : 3), 640, 380);

    /// <summary>Adds a curve of a group. Points that are not known, or have no logarithm, are left out.</summary>
    public void Add(int group, string label, IEnumerable<(double X, double? Y)> points, LinePattern? pattern = null)
    {
        if (Place(points) is not [_, ..] placed)
            return;
        var line = plot.Add.Scatter(placed, PlotStyle.Palette.GetColor(group % Colours));
        (line.LineWidth, line.LinePattern) = (1.5f, pattern ?? LinePattern.Solid);
        (line.MarkerShape, line.MarkerSize) = (Markers[group % Markers.Length], placed.Length > 32 ? 0 : 7);
        label = label.Length > LongestLabel ? $"{label[..LongestLabel]}…" : label;
        if (label.Length > 0 && !groups.Exists(item => item.LabelText == label && item.LineColor == line.LineColor))
        {
            groups.Add(new()
            {
                LabelText = label,
                LineColor = line.LineColor,
                LineWidth = 1.5f,
                MarkerStyle = line.MarkerStyle,
            });
        }
    }

    /// <summary>Says in the legend what a line pattern stands for.</summary>
    public void Key(string label, LinePattern pattern) =>
        keys.Add(new() { LabelText = label, LineColor = Colors.DimGray, LineWidth = 1.5f, LinePattern = pattern });

    /// <summary>Adds a line to compare the curves with.</summary>
    public void Guide(string label, IEnumerable<(double X, double? Y)> points)
    {
        if (Place(points) is not [_, ..] placed)
            return;
        var line = plot.Add.ScatterLine(placed, Colors.DimGray);
        (line.LineWidth, line.LinePattern) = (1.5f, LinePattern.Dashed);
        Key(label, LinePattern.Dashed);
    }

    /// <summary>Draws a ring around some points.</summary>
    public void Ring(string label, IEnumerable<(double X, double? Y)> points)
    {
        if (Place(points) is not [_, ..] placed)
            return;
        var rings = plot.Add.ScatterPoints(placed, Colors.Black);
        (rings.MarkerShape, rings.MarkerSize, rings.MarkerLineWidth) = (MarkerShape.OpenCircle, 14, 1);
        keys.Add(new() { LabelText = label, MarkerStyle = rings.MarkerStyle });
    }

    private Coordinates[] Place(IEnumerable<(double X, double? Y)> points) =>
    [
        .. points.Select(point => new Coordinates(Scaled(point.X, IsLogX), Scaled(point.Y ?? double.NaN, IsLogY)))
            .Where(point => double.IsFinite(point.X) && double.IsFinite(point.Y)),
    ];

    private static double Scaled(double value, bool isLog) => isLog ? Math.Log10(value) : value;

    private Plot Finish()
    {
        plot.Axes.AutoScale();
        if (RangeY is var (min, max))
            plot.Axes.SetLimitsY(Scaled(min, IsLogY), Scaled(max, IsLogY));
        if (IsLogY)
            Decades(plot.Axes.Left);
        if (IsLogX)
            Decades(plot.Axes.Bottom);
        if (Places is not null)
            plot.Axes.Bottom.SetTicks([.. Places.Select((_, index) => (double)index)], [.. Places]);

        plot.Legend.ManualItems.AddRange(groups.Take(MostInLegend));
        if (groups.Count > MostInLegend)
            plot.Legend.ManualItems.Add(new() { LabelText = $"and {groups.Count - MostInLegend} more" });
        plot.Legend.ManualItems.AddRange(keys);
        (plot.Legend.ShadowColor, plot.Legend.OutlineWidth, plot.Legend.SymbolWidth) = (Colors.Transparent, 0, 30);
        if (plot.Legend.ManualItems.Count > 0)
            plot.ShowLegend(Edge.Right);
        return plot;
    }

    // The axis is widened until it has two labels.
    private static void Decades(IAxis axis)
    {
        if (Math.Floor(axis.Max) - Math.Ceiling(axis.Min) < 1)
            (axis.Min, axis.Max) = (Math.Floor(axis.Min) - 0.02, Math.Ceiling(axis.Max) + 0.02);
        var (ticks, stride) = (new NumericManual(), (int)(axis.Max - axis.Min) / 10 + 1);
        for (var power = (int)Math.Floor(axis.Min); power <= axis.Max; power++)
        {
            if (power % stride == 0)
                ticks.AddMajor(power, power == 0 ? "1" : $"1e{power}");
            for (var factor = 2; stride == 1 && factor < 10; factor++)
                ticks.AddMinor(power + Math.Log10(factor));
        }

        axis.TickGenerator = ticks;
    }
}
