using System.Diagnostics;

namespace MrLbm.Benchmarks.Speed;

/// <summary>The limit of any step that passes over a large mesh once.</summary>
internal static class MemoryCopy
{
    private const int Bytes = 512 << 20;

    /// <summary>The bytes read and written per second, in the best of some copies far larger than the caches.</summary>
    public static double BytesPerSecond()
    {
        var (from, to) = (new byte[Bytes], new byte[Bytes]);
        Array.Fill(from, (byte)1);
        return Enumerable.Range(0, 5).Max(_ =>
        {
            var start = Stopwatch.GetTimestamp();
            from.CopyTo(to, 0);
            return 2.0 * Bytes / Stopwatch.GetElapsedTime(start).TotalSeconds;
        });
    }
}
