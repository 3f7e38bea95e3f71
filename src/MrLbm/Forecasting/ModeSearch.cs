namespace MrLbm.Forecasting;

/// <summary>Searches the wave vectors for the one that a step amplifies most.</summary>
/// <remarks>The wave -k mirrors k, so half of a grid is enough.</remarks>
internal static class ModeSearch
{
    private const int Refinements = 8;

    /// <summary>The waves whose eigenvalues a quick search asks for.</summary>
    private const int Suspects = 3;

    /// <summary>By dimension, the steps from 0 to pi of a quick search.</summary>
    private static readonly int[] QuickDivisions = [32, 8, 4];

    /// <summary>The modes of a fine grid, and of ever finer ones around the worst. It takes up to seconds.</summary>
    public static List<FourierMode> Thorough(LinearStep step)
    {
        // An eigenvalue problem costs the cube of its size, so large ones get fewer waves.
        var count = Math.Clamp(3e7 / Math.Pow(step.Size, 3), 100, step.Dimension == 1 ? 512 : 6000);
        var divisions = 2 * (int)Math.Round(Math.Pow(2 * count, 1.0 / step.Dimension) / 4);

        // Negative diffusion may show in long waves alone.
        var (spacing, origin) = (Math.PI / divisions, new double[step.Dimension]);
        var modes = Analyse(Around(origin, divisions, spacing)
            .Concat(Around(origin, 2, spacing / 3))
            .Concat(Around(origin, 1, spacing / 10))
            .Where(wave => wave[0] >= 0));
        for (var round = 0; round < Refinements && Worst(modes).Amplification > 1 + FourierMode.RoundOff / 100; round++)
            modes.AddRange(Analyse(Around([.. Worst(modes).Vector], 1, spacing /= 2)));
        return modes;

        List<FourierMode> Analyse(IEnumerable<double[]> waves) =>
            [.. waves.AsParallel().AsOrdered().Select(step.ModeOf)];
    }

    /// <summary>The worst mode near a coarse grid. It takes milliseconds, and may miss a narrow or weak one.</summary>
    public static FourierMode Quick(LinearStep step)
    {
        var divisions = QuickDivisions[step.Dimension - 1];
        var spacing = Math.PI / divisions;
        double[][] grid =
        [
            .. Around(new double[step.Dimension], divisions, spacing)
                .Where(wave => wave[0] >= 0 && wave.Min() > spacing / 2 - Math.PI && wave.Any(k => k != 0)),
        ];
        var worst = WorstOf(grid);
        for (var round = 0; round < Refinements / 2 && worst.Grows; round++)
            worst = Worst([worst, WorstOf([.. Around([.. worst.Vector], 1, spacing /= 2)])]);
        return worst;

        FourierMode WorstOf(double[][] waves)
        {
            var growths = PowerIteration.Growths(step, waves);
            return Worst(waves.Index().OrderByDescending(wave => growths[wave.Index]).Take(Suspects)
                .Select(wave => step.ModeOf(wave.Item)));
        }
    }

    /// <summary>About what <see cref="Quick"/> costs, in updates of a cell.</summary>
    public static double QuickCost(int dimension, int populations) =>
        Math.Pow(2 * QuickDivisions[dimension - 1], dimension) / 2 * PowerIteration.Steps * populations;

    public static FourierMode Worst(IEnumerable<FourierMode> modes) => modes.MaxBy(mode => mode.Amplification)!;

    private static IEnumerable<double[]> Around(double[] centre, int reach, double spacing) => centre is []
        ? [[]]
        : from rest in Around(centre[1..], reach, spacing)
          from step in Enumerable.Range(-reach, 2 * reach + 1)
          select (double[])[centre[0] + step * spacing, .. rest];
}
