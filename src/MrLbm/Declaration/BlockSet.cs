namespace MrLbm.Declaration;

/// <summary>The blocks of a scheme, numbered from 0 without gaps.</summary>
internal sealed class BlockSet
{
    private readonly int[] ofPopulation;
    private readonly int[] ofMoment;
    private readonly int[][] populations;

    public BlockSet(SchemeInfo scheme)
    {
        var declared = scheme.Populations.Select(population => population.Block).Distinct().ToList();
        ofPopulation = [.. scheme.Populations.Select(population => declared.IndexOf(population.Block))];
        ofMoment = [.. scheme.Conserved.Select(moment => declared.IndexOf(moment.Block))];
        populations = [.. Enumerable.Range(0, ofPopulation.Length).GroupBy(OfPopulation).Select(all => all.ToArray())];
    }

    public int Count => populations.Length;

    public int OfPopulation(int population) => ofPopulation[population];

    public int OfMoment(int conserved) => ofMoment[conserved];

    public int[] PopulationsOf(int block) => populations[block];
}
