namespace MrLbm.Benchmarks.Flows;

/// <summary>Ghia, Ghia and Shin (1982): u along x = 0.5 in the unit cavity.</summary>
internal static class Ghia
{
    public static double[] Heights { get; } =
        [.0547, .0625, .0703, .1016, .1719, .2813, .4531, .5, .6172, .7344, .8516, .9531, .9609, .9688, .9766];

    public static double[] Re100 { get; } =
    [
        -.03717, -.04192, -.04775, -.06434, -.10150, -.15662, -.21090, -.20581,
        -.13641, .00332, .23151, .68717, .73722, .78871, .84123,
    ];

    public static double[] Re1000 { get; } =
    [
        -.18109, -.20196, -.22220, -.29730, -.38289, -.27805, -.10648, -.06080,
        .05702, .18719, .33304, .46604, .51117, .57492, .65928,
    ];
}
