namespace MrLbm.Benchmarks;

/// <summary>Runs jobs in the order in which they were started, one on each core.</summary>
internal static class Cores
{
    private static readonly TaskFactory Factory = new(
        new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, Environment.ProcessorCount).ConcurrentScheduler);

    public static Task<T> Start<T>(Func<T> job) => Factory.StartNew(job);
}
