using ScottPlot;

namespace MrLbm.Cli;

/// <summary>What the paper's first three figures explain, as rows of cells in 1D. They show no run.</summary>
internal static class Diagrams
{
    public const string PartName = "diagrams";

    private const double CellHeight = 0.3;

    public static void Write(OutputFolder folder, Terminal terminal)
    {
        Draw("projection.png", "Projection: a parent is the average of its children", Projection, rows: 2);
        Draw("prediction.png", "Prediction with stencil = 1: the weights in the left child", Prediction, rows: 2);
        Draw("step.png", "A step, with the collision on the leaves", Step, rows: 4);

        void Draw(string file, string heading, Action<Plot> fill, int rows) => folder.WritePicture(file, () =>
        {
            var plot = PlotStyle.NewPlot("", "");
            fill(plot);
            plot.Axes.Frameless();
            plot.HideGrid();
            plot.Axes.SetLimits(-3.5, 12.5, 0.6 - rows, 0.6);
            return PlotStyle.Sheet(heading, [plot], columns: 1, width: 900, height: 110 * rows);
        }, terminal);
    }

    // Rows count down from 0, and a cell of the coarsest level is 4 wide.
    private static void Projection(Plot plot)
    {
        Row(plot, 0, "level j", [4, 4, 4], marked: 1);
        Row(plot, 1, "level j + 1", [2, 2, 2, 2, 2, 2]);
        Arrow(plot, new(5, -1 + CellHeight), new(5.8, 0), "1/2");
        Arrow(plot, new(7, -1 + CellHeight), new(6.2, 0), "1/2");
    }

    private static void Prediction(Plot plot)
    {
        Row(plot, 0, "level j", [4, 4, 4]);
        Row(plot, 1, "level j + 1", [2, 2, 2, 2, 2, 2], marked: 2);
        Arrow(plot, new(2, 0), new(4.4, -1 + CellHeight), "1/8");
        Arrow(plot, new(6, 0), new(5, -1 + CellHeight), "1");
        Arrow(plot, new(10, 0), new(5.6, -1 + CellHeight), "-1/8");
    }

    private static void Step(Plot plot)
    {
        double[] adapted = [4, 2, 2, 1, 1, 1, 1];
        Row(plot, 0, "the leaves", [4, 2, 1, 1, 1, 1, 2]);
        Row(plot, 1, "adapted", adapted);
        Row(plot, 2, "collided", adapted);
        Row(plot, 3, "streamed", adapted, marked: 1);
        Arrow(plot, new(7, 0), new(7, -1 + CellHeight), "merge by projection");
        Arrow(plot, new(11, 0), new(11, -1 + CellHeight), "split by prediction");
        Arrow(plot, new(5, -1), new(5, -2 + CellHeight), "each leaf on its own");

        // For a velocity of 1, the marked leaf gains the finest cell before it, and loses its own last one.
        Cell(plot, 2, left: 3, width: 1, isMarked: true);
        Cell(plot, 2, left: 5, width: 1, isMarked: true);
        Arrow(plot, new(3.5, -2), new(4.5, -3 + CellHeight), "in");
        Arrow(plot, new(5.5, -2), new(6.5, -3 + CellHeight), "out");
        Text(plot, "predicted finest cells", new(1.5, -2 + CellHeight / 2));
    }

    private static void Row(Plot plot, int row, string label, double[] widths, int? marked = null)
    {
        Text(plot, label, new(-1.7, CellHeight / 2 - row));
        foreach (var (index, width) in widths.Index())
            Cell(plot, row, left: widths.Take(index).Sum(), width, isMarked: index == marked);
    }

    private static void Cell(Plot plot, int row, double left, double width, bool isMarked)
    {
        var cell = plot.Add.Rectangle(left, left + width, -row, CellHeight - row);
        cell.FillColor = PlotStyle.Palette.GetColor(isMarked ? 4 : 5).WithAlpha(0.5);
        cell.LineColor = Colors.Black;
    }

    private static void Arrow(Plot plot, Coordinates from, Coordinates to, string label)
    {
        var arrow = plot.Add.Arrow(from, to);
        (arrow.ArrowFillColor, arrow.ArrowLineWidth) = (Colors.DimGray, 0);
        (arrow.ArrowWidth, arrow.ArrowheadWidth) = (2, 10);
        Text(plot, label, new(0.6 * from.X + 0.4 * to.X, 0.6 * from.Y + 0.4 * to.Y))
            .LabelBackgroundColor = Colors.White;
    }

    private static ScottPlot.Plottables.Text Text(Plot plot, string label, Coordinates centre)
    {
        var text = plot.Add.Text(label, centre);
        (text.LabelFontSize, text.LabelFontColor, text.LabelAlignment) = (14, Colors.Black, Alignment.MiddleCenter);
        return text;
    }
}
