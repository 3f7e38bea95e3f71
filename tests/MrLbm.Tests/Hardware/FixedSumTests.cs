using MrLbm.Hardware;
using MrLbm.Tests.Dense;
using MrLbm.Tests.Sharing;

namespace MrLbm.Tests.Hardware;

public sealed class FixedSumTests
{
    [Fact]
    public void ASumIsNearlyExactAndTheSameOnAnyRanks() => RandomCase.Check(20, seed =>
    {
        var random = new Random(seed);
        var size = Math.Pow(10, random.Next(-200, 200));
        double[] terms = [.. Enumerable.Range(0, random.Next(1, 900)).Select(_ => size * (random.NextDouble() - 0.4))];
        var exact = new ExactSums(2);
        foreach (var term in terms)
        {
            exact.Add(0, term);
            exact.Add(1, Math.Abs(term));
        }

        var (expected, alone) = (exact.Over(Communicator.Alone), SumsOf(terms, Communicator.Alone));
        Assert.Equal(expected[0], alone.Net, 1e-15 * expected[1]);
        Assert.Equal(expected[1], alone.Gross, 1e-15 * expected[1]);
        random.Shuffle(terms);
        Assert.All(ThreadRanks.Run(3, ranks => SumsOf(terms, ranks)), sums => Assert.Equal(alone, sums));
    });

    [Theory]
    [InlineData(0, 0)]
    [InlineData(double.NaN, double.NaN)]
    [InlineData(double.NegativeInfinity, double.NaN)]
    public void ZerosGiveZeroAndAFaultShows(double term, double sum) =>
        Assert.Equal((sum, sum), SumsOf([0, 0, term, 0, 0], Communicator.Alone));

    [Fact]
    public void AnEvenSampleIsThatOfTheWholeList() => RandomCase.Check(10, seed =>
    {
        var random = new Random(seed);
        long[] keys = [.. Enumerable.Range(0, random.Next(60)).Select(_ => random.NextInt64(200)).Distinct().Order()];
        var expected = keys.Where((_, index) => index % (keys.Length / 7 + 1) == 0);
        Assert.All(ThreadRanks.Run(3, ranks =>
        {
            var own = Array.FindAll(keys, key => key / 5 % 3 == ranks.Rank);
            return EvenSample.Of(ranks, own, most: 7, index => own[index]);
        }), sample => Assert.Equal(expected, sample));
    });

    private static (double Net, double Gross) SumsOf(double[] terms, Communicator ranks)
    {
        double[] own = [.. terms.Where((_, index) => index % ranks.Count == ranks.Rank)];
        var sums = new FixedSums(ranks, 2, terms.Length);
        sums.Take(() =>
        {
            sums.Add(0, own);
            sums.AddSizes(1, own);
        });
        return (sums[0], sums[1]);
    }
}
