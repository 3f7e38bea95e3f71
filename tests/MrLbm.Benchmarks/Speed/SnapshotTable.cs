using MrLbm.Cli;

namespace MrLbm.Benchmarks.Speed;

/// <summary>Times a snapshot on one thread. The processor's time leaves out the wait for the disk.</summary>
internal static class SnapshotTable
{
    private const int Repeats = 8;

    public static void Print()
    {
        Markdown.Header("Mesh", "Leaves", "µs per leaf", "Bytes per leaf");
        Row("lax-liu-3, level 11", Examples.Load("lax-liu-3", "mesh.max_level=11", "time.steps=500"));
        Row("blast-3d, level 8", Examples.Load("blast-3d", "mesh.max_level=8", "time.steps=20"));
        Row("uniform D3Q19, 128³", Examples.Load("flows/taylor-green-3d", "time.steps=4"));
    }

    private static void Row(string name, Case @case)
    {
        using var simulation = @case.OnThreads(1).Start();
        simulation.Step(@case.Steps);
        var directory = Directory.CreateTempSubdirectory("mrlbm");
        try
        {
            using var folder = new OutputFolder(directory.FullName);
            var best = double.MaxValue;
            for (var repeat = 0; repeat < Repeats; repeat++)
            {
                var start = Environment.CpuUsage.TotalTime;
                new Snapshots(folder).Write(simulation);
                best = Math.Min(best, (Environment.CpuUsage.TotalTime - start).TotalMicroseconds);
            }

            var (leaves, bytes) = (simulation.LeafCount, directory.GetFiles("*.vtu")[0].Length);
            Markdown.Row(name, $"{leaves:N0}", $"{best / leaves:F2}", $"{bytes / leaves}");
        }
        finally
        {
            directory.Delete(recursive: true);
        }
    }
}
