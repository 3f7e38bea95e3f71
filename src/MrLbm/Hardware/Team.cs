using System.Diagnostics;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace MrLbm.Hardware;

/// <summary>Does one item of a loop. No two calls at the same time have the same <paramref name="worker"/>.</summary>
internal delegate void Job(int item, int worker);

/// <summary>
/// Threads that share the items of a loop with the caller. A step has dozens of loops of some microseconds each, so
/// the threads spin between loops, and a loop allocates nothing.
/// </summary>
/// <remarks>
/// Each worker starts on its own part of the items, and then helps with the others. So from loop to loop, most data
/// stays with one core.
/// </remarks>
internal sealed class Team(int size) : IDisposable
{
    private static readonly TimeSpan SpinTime = TimeSpan.FromMilliseconds(2);

    private readonly object gate = new();
    private readonly Counter[] taken = new Counter[size];
    private Thread[]? threads;
    private Job? job;
    private int count;
    private int batch;
    private bool isBackwards;
    private int inside;
    private int sleepers;
    private volatile int generation;
    private volatile bool isOpen;
    private volatile bool isDisposed;
    private volatile Failure? failure;

    /// <summary>The workers, the caller included.</summary>
    public int Size => size;

    /// <summary>Does items 0 to count - 1, in any order. If some throw, rethrows the exception of the first.</summary>
    /// <param name="count">The number of items.</param>
    /// <param name="job">What to do.</param>
    /// <param name="grain">The fewest items that are worth handing to another thread.</param>
    /// <param name="isBackwards">Whether each part is better done from its end.</param>
    public void For(int count, Job job, int grain = 1, bool isBackwards = false)
    {
        if (size == 1 || count < 2 * grain)
        {
            for (var item = 0; item < count; item++)
                job(item, 0);
            return;
        }

        threads ??= StartThreads();
        (this.job, this.count, this.isBackwards) = (job, count, isBackwards);
        batch = Math.Max(grain, count / (32 * size));
        Array.Clear(taken);
        isOpen = true;
        Interlocked.Increment(ref generation);
        if (Volatile.Read(ref sleepers) > 0)
            WakeAll();

        Work(0);

        // Only threads that have entered are waited for, so one that the system has put aside delays nobody.
        isOpen = false;
        Interlocked.MemoryBarrier();
        for (var spin = default(SpinWait); Volatile.Read(ref inside) > 0;)
            spin.SpinOnce(sleep1Threshold: -1);

        var error = failure?.Error;
        (this.job, failure) = (null, null);
        error?.Throw();
    }

    public void Dispose()
    {
        isDisposed = true;
        Interlocked.Increment(ref generation);
        WakeAll();
    }

    private Thread[] StartThreads() => [.. Enumerable.Range(1, size - 1).Select(worker =>
    {
        var thread = new Thread(() => Serve(worker)) { IsBackground = true, Name = "MrLbm worker" };
        thread.Start();
        return thread;
    })];

    private void Serve(int worker)
    {
        while (true)
        {
            var seen = generation;
            if (isDisposed)
                return;

            Interlocked.Increment(ref inside);
            if (isOpen)
                Work(worker);
            Interlocked.Decrement(ref inside);
            AwaitLoopAfter(seen);
        }
    }

    private void Work(int worker)
    {
        for (var turn = 0; turn < size; turn++)
        {
            var part = (worker + turn) % size;
            var (first, end) = ((int)((long)count * part / size), (int)((long)count * (part + 1) / size));
            for (int done; (done = Interlocked.Add(ref taken[part].Value, batch) - batch) < end - first;)
            {
                for (var last = Math.Min(done + batch, end - first); done < last; done++)
                    Do(isBackwards ? end - 1 - done : first + done, worker);
            }
        }
    }

    private void Do(int item, int worker)
    {
        if (failure?.Item < item)
            return;

        try
        {
            job!(item, worker);
        }
        catch (Exception error)
        {
            lock (gate)
            {
                if (failure is null || item < failure.Item)
                    failure = new(item, ExceptionDispatchInfo.Capture(error));
            }
        }
    }

    private void AwaitLoopAfter(int seen)
    {
        var start = Stopwatch.GetTimestamp();
        for (var spin = default(SpinWait); generation == seen && Stopwatch.GetElapsedTime(start) < SpinTime;)
            spin.SpinOnce(sleep1Threshold: -1);
        if (generation != seen)
            return;

        lock (gate)
        {
            Interlocked.Increment(ref sleepers);
            while (generation == seen)
                Monitor.Wait(gate);
            Interlocked.Decrement(ref sleepers);
        }
    }

    private void WakeAll()
    {
        lock (gate)
            Monitor.PulseAll(gate);
    }

    private sealed record Failure(int Item, ExceptionDispatchInfo Error);

    /// <summary>Its size keeps workers off each other's cache lines.</summary>
    [StructLayout(LayoutKind.Sequential, Size = 128)]
    private struct Counter
    {
        public int Value;
    }
}
