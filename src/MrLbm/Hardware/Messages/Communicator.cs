using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MrLbm.Hardware;

/// <summary>
/// The ranks that share a run, and what they compute together. All of them must make the same calls in the same order.
/// For a process that is alone, each call does nothing.
/// </summary>
/// <remarks>
/// Each call begins with a <see cref="RollCall"/>, so none waits for a rank that has failed. Between that and its
/// messages nothing may throw, not even for lack of memory. The roll call names the caller, to tell calls apart.
/// </remarks>
internal sealed class Communicator
{
    private readonly IMessenger? messenger;
    private readonly RollCall? rollCall;
    private readonly long subject;
    private long subjects;
    private double[] buffer = [];

    /// <param name="messenger">Null for a process that is alone.</param>
    public Communicator(IMessenger? messenger)
        : this(messenger, messenger is null ? null : new(messenger), subject: 0)
    {
    }

    private Communicator(IMessenger? messenger, RollCall? rollCall, long subject)
    {
        (this.messenger, this.rollCall, this.subject) = (messenger, rollCall, subject);
        (Rank, Count) = (messenger?.Rank ?? 0, messenger?.Count ?? 1);
    }

    public static Communicator Alone { get; } = new(null);

    public int Rank { get; }

    public int Count { get; }

    public bool IsFirst => Rank == 0;

    public bool IsAlone => messenger is null;

    /// <summary>Whether this rank has put off an exception: see <see cref="Defers"/>.</summary>
    public bool HasFailed => rollCall?.Deferred is not null;

    /// <summary>For messages that follow a roll call, or that go on after a failure.</summary>
    public IMessenger Messenger => messenger ?? throw new InvalidOperationException("This process is alone.");

    /// <summary>The same ranks for one simulation, whose calls then differ from those of any other.</summary>
    public Communicator ForNewSubject() => IsAlone ? this : new(messenger, rollCall, subjects = Max(subjects + 1));

    /// <summary>Waits for all ranks. It throws on all if one has failed, or gives another argument.</summary>
    public void Agree(long argument = 0, [CallerMemberName] string caller = "", [CallerLineNumber] int line = 0) =>
        rollCall?.Take(NameOf(caller, line, argument));

    /// <summary>Does some work. If that throws on any rank, it throws on all.</summary>
    /// <remarks>It begins with <see cref="Agree"/> on the argument.</remarks>
    public void Together(
        Action work, long argument = 0, [CallerMemberName] string caller = "", [CallerLineNumber] int line = 0)
    {
        // What a rank has thrown before must not seem, to the others, to come from this work.
        Agree(argument, caller, line);
        try
        {
            work();
            Agree(~argument, caller, line);
        }
        catch (Exception exception) when (IsNews(exception))
        {
            Tell(exception);
            throw;
        }
    }

    /// <summary>Likewise with a result, which is each rank's own.</summary>
    public T Together<T>(Func<T> work, [CallerMemberName] string caller = "", [CallerLineNumber] int line = 0)
    {
        T result = default!;
        Together(() => { result = work(); }, 0, caller, line);
        return result;
    }

    /// <summary>Whether there are ranks that may not know of an exception.</summary>
    public bool IsNews(Exception exception) => rollCall?.IsKnown(exception) == false;

    /// <summary>Makes the other ranks throw it too. If an earlier rank has another, that one is thrown here.</summary>
    public void Tell(Exception exception) => rollCall!.Fail(exception);

    /// <summary>
    /// Puts an exception off until the next roll call, unless this process is alone. Until then the rank skips its
    /// work, but goes on with its <see cref="Traffic{T}"/>, which its neighbours wait for.
    /// </summary>
    public bool Defers(Exception exception)
    {
        rollCall?.Deferred ??= exception;
        return !IsAlone;
    }

    public bool Any(bool holds, [CallerMemberName] string caller = "") => Max(holds ? 1 : 0, caller) == 1;

    public bool All(bool holds, [CallerMemberName] string caller = "") => !Any(!holds, caller);

    public long Max(long value, [CallerMemberName] string caller = "") =>
        rollCall?.Take(NameOf(caller, 0, 0), value) ?? value;

    public long Min(long value, [CallerMemberName] string caller = "") => ~Max(~value, caller);

    public long Sum(long value, [CallerMemberName] string caller = "")
    {
        Reduce(new(ref value), Combining.Sum, caller);
        return value;
    }

    public void Reduce(Span<long> values, Combining combining, [CallerMemberName] string caller = "")
    {
        Agree(values.Length, caller, ~(int)combining);
        if (!values.IsEmpty)
            messenger?.Reduce(values, combining);
    }

    /// <summary>Replaces each number, which must not be NaN, by its largest value on any rank.</summary>
    public void Max(Span<double> values)
    {
        var bits = MemoryMarshal.Cast<double, long>(values);
        Reorder(bits);
        Reduce(bits, Combining.Max);
        Reorder(bits);

        // Negative numbers have their bits in the reverse order.
        static void Reorder(Span<long> bits)
        {
            foreach (ref var number in bits)
                number ^= number < 0 ? long.MaxValue : 0;
        }
    }

    /// <summary>Gives all ranks each value, which one rank has set while the others have left it 0.</summary>
    /// <remarks>The values must be made of numbers of 8 bytes.</remarks>
    public void Merge<T>(Span<T> values, [CallerMemberName] string caller = "") where T : unmanaged =>
        Reduce(MemoryMarshal.Cast<T, long>(values), Combining.Or, caller);

    /// <summary>The value of each rank.</summary>
    public long[] Gather(long value)
    {
        var values = new long[Count];
        values[Rank] = value;
        Merge<long>(values);
        return values;
    }

    /// <summary>The items of one rank. The others' are not looked at.</summary>
    public ReadOnlySpan<T> From<T>(int source, ReadOnlySpan<T> items) where T : unmanaged
    {
        if (IsAlone)
            return items;
        var length = (int)Max(Rank == source ? items.Length : 0);
        var copy = Rank == source ? items.ToArray() : GC.AllocateUninitializedArray<T>(length);
        Agree(source);
        if (length > 0)
            Messenger.Broadcast(MemoryMarshal.AsBytes(copy.AsSpan()), source);
        return copy;
    }

    /// <summary>The items of all ranks, one rank after the other.</summary>
    public T[] Join<T>(T[] own) where T : unmanaged
    {
        if (IsAlone)
            return own;
        var counts = Gather(own.Length);
        var all = new long[(counts.Sum() * Unsafe.SizeOf<T>() + sizeof(long) - 1) / sizeof(long)];
        var items = MemoryMarshal.Cast<long, T>(all.AsSpan())[..(int)counts.Sum()];
        own.CopyTo(items[(int)counts.Take(Rank).Sum()..]);
        Reduce(all, Combining.Or);
        return items.ToArray();
    }

    /// <summary>Asks the first rank alone. All get its answer, or its exception.</summary>
    public string FromFirst(Func<string> ask) => Together(() => From(0, IsFirst ? ask().AsSpan() : "").ToString());

    /// <inheritdoc cref="FromFirst(Func{string})"/>
    public long FromFirst(Func<long> ask) => Together(() => Max(IsFirst ? ask() : long.MinValue));

    /// <summary>Room for messages, which does not move in memory. It holds until the next call.</summary>
    public Span<double> Buffer(int length)
    {
        if (buffer.Length < length)
            buffer = GC.AllocateUninitializedArray<double>(length + length / 2, pinned: true);
        return buffer.AsSpan(0, length);
    }

    /// <inheritdoc cref="RollCall.Leave"/>
    public void Leave() => rollCall?.Leave();

    /// <summary>A hash that is the same in every process, which that of .NET is not.</summary>
    private long NameOf(string caller, int line, long argument)
    {
        const long Prime = 0x100000001B3;
        var name = ((subject * Prime ^ line) * Prime ^ argument) * Prime;
        foreach (var letter in caller)
            name = (name ^ letter) * Prime;
        return name;
    }
}
