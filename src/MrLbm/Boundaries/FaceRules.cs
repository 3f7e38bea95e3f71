using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Modelling;

namespace MrLbm.Boundaries;

/// <summary>Evaluates the rules of the faces at each step.</summary>
internal sealed class FaceRules
{
    private readonly Model model;
    private readonly LinkTable table;
    private readonly FaceLink[] links;
    private readonly (double[] Populations, double[] Moments, double[] Equilibrium)[] buffers;
    private readonly Job evaluateBatch;
    private double time;

    public FaceRules(Model model, LinkTable table)
    {
        (this.model, this.table) = (model, table);

        // Links with a state come first, so that they fill the rows of the kernels.
        links = [.. new FaceLinks(model, table).Find().OrderBy(link => link.State is null)];
        Acts = [.. links.Select(_ => true)];
        buffers = model.PerWorker(() => (
            new double[LinkTable.BatchSize * model.PopulationCount],
            new double[LinkTable.BatchSize * model.MomentCount],
            new double[model.PopulationCount]));
        evaluateBatch = EvaluateBatch;
    }

    /// <summary>The cell that each link enters.</summary>
    public IEnumerable<Index3> Cells => links.Select(link => table.Writes[link.Result].Cell);

    /// <summary>
    /// For each link, whether its rule differed from the mirror by epsilon or more in the last step. Before the first
    /// step nothing is known, so all count as acting.
    /// </summary>
    public bool[] Acts { get; }

    public void Evaluate(double time)
    {
        this.time = time;
        model.Team.For(LinkTable.BatchCount(links.Length), evaluateBatch);
    }

    /// <summary>A value of a face that is not finite at a time.</summary>
    public SetupProblem? FaultAt(double time) =>
        links.Select(link => link.State?.FaultAt(time, model)).FirstOrDefault(fault => fault is not null);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EvaluateBatch(int batch, int worker)
    {
        var (first, end) = LinkTable.Batch(batch, links.Length);
        var (before, count, epsilon) = (table.Before, model.PopulationCount, model.Setup.Mesh.Epsilon);
        var equilibria = Equilibria(links.AsSpan(first..end), worker);
        for (var i = first; i < end; i++)
        {
            ref readonly var link = ref links[i];
            var value = link.Sign * before[link.Reflected];
            if (link.State is { Rule: { } rule } state)
            {
                Row.Read(equilibria, i - first, buffers[worker].Equilibrium);
                value = rule(new Incoming
                {
                    Population = link.Population,
                    Position = state.Position,
                    Time = time,
                    Cell = before.AsSpan(state.Cell, count),
                    Equilibrium = buffers[worker].Equilibrium,
                });
            }
            else if (link.State is not null)
            {
                value += equilibria[Row.IndexOf(i - first, link.Population, count)] -
                    link.Sign * equilibria[Row.IndexOf(i - first, link.Opposite, count)];
            }

            table.After[link.Result] = value;
            Acts[i] = Math.Abs(value - before[link.Mirror]) >= epsilon;
        }
    }

    /// <summary>Rows with the equilibrium of each link that has a state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<double> Equilibria(ReadOnlySpan<FaceLink> batch, int worker)
    {
        var count = 0;
        for (; count < batch.Length && batch[count].State is { } state; count++)
            Row.Write(buffers[worker].Populations, count, table.Before.AsSpan(state.Cell, model.PopulationCount));

        var populations = buffers[worker].Populations.AsSpan(0, Row.CountFor(count) * model.RowSize);
        var moments = buffers[worker].Moments.AsSpan(0, Row.CountFor(count) * Row.Length * model.MomentCount);
        model.Kernels.Moments(populations, moments);
        for (var i = 0; i < count; i++)
        {
            var state = batch[i].State!;
            for (var moment = 0; moment < state.Values.Length; moment++)
            {
                if (state.Values[moment] is { } value)
                    moments[Row.IndexOf(i, moment, state.Values.Length)] =
                        value.IsSteady ? state.Steady[moment] : value.At(state.Position, time);
            }
        }

        model.Kernels.Equilibrium(moments, populations);
        return populations;
    }
}
