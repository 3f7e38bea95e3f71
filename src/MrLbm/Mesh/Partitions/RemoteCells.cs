using MrLbm.Hardware;
using MrLbm.Kernels;

namespace MrLbm.Mesh;

/// <summary>Gives the numbers of a cell.</summary>
internal delegate void CellValues(int level, Index3 cell, Span<double> values);

/// <summary>
/// Lets a computation read cells of other ranks. It runs once to find out which it needs, and again when they have
/// come.
/// </summary>
/// <param name="partition">Says whom to ask.</param>
/// <param name="width">The numbers in a cell.</param>
/// <param name="evaluate">Answers for a cell of this rank. It may itself call <see cref="Read"/>.</param>
internal sealed class RemoteCells(Partition partition, int width, CellValues evaluate)
{
    private const int MostKept = 1 << 16;

    private static readonly Copier<double[]> Pack = (values, message) => values.CopyTo(message);
    private static readonly Copier<double[]> Unpack = (values, message) => message.CopyTo(values);

    private readonly Dictionary<(int Level, Index3 Cell), double[]> known = [];
    private readonly HashSet<(int Level, Index3 Cell)> missing = [];
    private readonly Lock gate = new();

    /// <summary>Gives 0 for a cell that has not come yet. Several threads may call it, within a run.</summary>
    public void Read(int level, Index3 cell, Span<double> values)
    {
        if (known.TryGetValue((level, cell), out var found))
        {
            found.CopyTo(values);
            return;
        }

        values.Clear();
        lock (gate)
            missing.Add((level, cell));
    }

    /// <summary>All ranks call it.</summary>
    /// <param name="compute">The cells that it reads must not depend on their numbers.</param>
    /// <param name="forget">
    /// Drops what it, or the answers for other ranks, may have made of missing cells. Whoever gives one remembers cells
    /// from run to run, so those that have come are then kept as long.
    /// </param>
    public void Run(Action compute, Action? forget = null)
    {
        if (forget is null || known.Count > MostKept)
        {
            known.Clear();
            forget?.Invoke();
        }

        missing.Clear();
        Complete(compute, forget);
        if (forget is null)
            known.Clear();
    }

    private void Complete(Action compute, Action? forget)
    {
        compute();
        if (!partition.Ranks.Any(missing.Count > 0))
            return;
        (int Level, Index3 Cell)[] wanted = [.. missing];
        missing.Clear();
        forget?.Invoke();
        Fetch(wanted, forget);
        if (wanted.Length > 0)
            compute();
    }

    private void Fetch((int Level, Index3 Cell)[] wanted, Action? forget)
    {
        var (mail, traffic) = (new Mail<(int, Index3)>(partition.Ranks), new Traffic<double[]>(partition.Ranks));
        var coming = Array.ConvertAll(wanted, _ => new double[width]);
        foreach (var (index, (level, cell)) in wanted.Index())
        {
            mail.Add(partition.OwnerOfCell(level, cell), (level, cell));
            traffic.Receive(partition.OwnerOfCell(level, cell), coming[index], width);
        }

        var answers = new List<(int Level, Index3 Cell, double[] Values)>();
        foreach (var (rank, asked) in mail.Deliver())
        {
            foreach (var (level, cell) in asked)
            {
                answers.Add((level, cell, new double[width]));
                traffic.Send(rank, answers[^1].Values, width);
            }
        }

        Complete(() => answers.ForEach(answer => evaluate(answer.Level, answer.Cell, answer.Values)), forget);
        partition.Ranks.Agree();
        traffic.Run(Pack, Unpack);
        foreach (var (index, key) in wanted.Index())
            known[key] = coming[index];
    }
}
