using MrLbm.Hardware;

namespace MrLbm.Tests.Hardware;

public sealed class TeamTests
{
    [Fact]
    public void EachItemOfEachLoopIsDoneOnce()
    {
        using var team = new Team(4);
        for (var count = 0; count < 300; count++)
        {
            var done = new int[count];
            team.For(count, (item, _) => Interlocked.Increment(ref done[item]));
            Assert.All(done, times => Assert.Equal(1, times));
        }
    }

    [Fact]
    public void TheFirstFailingItemIsReportedAndTheTeamGoesOn()
    {
        using var team = new Team(3);
        var error = Assert.Throws<InvalidOperationException>(() => team.For(5000, (item, _) =>
        {
            if (item >= 1234)
                throw new InvalidOperationException($"item {item}");
        }));
        Assert.Equal("item 1234", error.Message);

        var sum = 0;
        team.For(100, (item, _) => Interlocked.Add(ref sum, item));
        Assert.Equal(4950, sum);
    }
}
