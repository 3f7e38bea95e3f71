using System.Numerics;
using System.Runtime.CompilerServices;
using MrLbm.Hardware;
using MrLbm.Mesh;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Stepping.Adaptive;

/// <summary>Works on one tile. No two calls at the same time have the same <paramref name="worker"/>.</summary>
internal delegate void TileJob(in TileOperation operation, int worker);

/// <summary>
/// Runs a <see cref="StepPlan"/> in one pass over memory, and looks after its buffers. A buffer that is given up takes
/// the next result, while it is still in cache.
/// </summary>
internal sealed unsafe class PlanRunner
{
    private readonly Workspace space;
    private readonly Tree tree;
    private readonly StepPlan plan;
    private readonly TileStream stream;
    private readonly PhaseClock clock;
    private readonly Job doShare;
    private readonly Action<Share, int> streamPart;
    private readonly Action<Share, int> visitPart;
    private readonly Ghosts ghosts;
    private readonly Copier<(Tile Tile, ulong Cells)> packCells;
    private readonly Copier<Tile> packResult;

    private nint[] states = [];
    private nint[] results = [];

    /// <summary>For each slot, the shares that are done with it.</summary>
    private int[] readersDone = [];

    /// <summary>What the present pass does with each share, and with each part of the crown.</summary>
    private Action<Share, int> pass;

    private StreamOrder order;
    private TileJob? job;

    public PlanRunner(Workspace space, Tree tree, StepPlan plan, Ghosts ghosts, TileStream stream, PhaseClock clock)
    {
        (this.space, this.tree, this.plan, this.stream, this.clock) = (space, tree, plan, stream, clock);
        (streamPart, visitPart) = (Stream, Visit);
        (pass, doShare) = (streamPart, (share, worker) => pass!(plan.Shares[share], worker));
        (this.ghosts, packResult) = (ghosts, PackResult);
        packCells = (part, message) => ghosts.Parts.Pack(StateOf(part.Tile), part.Cells, message);
    }

    /// <summary>The state of a tile with cells of the tree. The tile's own address is stale between streams.</summary>
    public byte* StateOf(Tile tile) => (byte*)states[tile.Plan.Slot];

    /// <summary>Takes the tiles' buffers, after a new plan or a change of buffers.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void TakeBuffers()
    {
        if (states.Length < plan.Readers.Count)
        {
            var room = plan.Readers.Items.Length;
            (states, results, readersDone) = (new nint[room], new nint[room], new int[room]);
            states[StepPlan.Absent] = results[StepPlan.Absent] = (nint)tree.Pool.Absent;
        }

        foreach (ref var operation in plan.Operations.Items.AsSpan(0, plan.Operations.Count))
        {
            if (HoldsState(operation))
                states[plan.Uses[operation.FirstUse]] = (nint)operation.Tile[tree.Current];
        }

        foreach (var ghost in plan.Ghosts)
            states[ghost.Plan.Slot] = results[ghost.Plan.Slot] = (nint)ghost[tree.Current];
        foreach (var child in plan.Arrivals)
            states[child.Plan.ResultSlot] = results[child.Plan.ResultSlot] = (nint)child[tree.Current];
    }

    /// <summary>Tells the tiles where the streams have left their state.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void HandBackBuffers()
    {
        foreach (ref var operation in plan.Operations.Items.AsSpan(0, plan.Operations.Count))
        {
            if (HoldsState(operation))
                operation.Tile[tree.Current] = (byte*)states[plan.Uses[operation.FirstUse]];
        }
    }

    public void Stream(StreamOrder order)
    {
        (this.order, pass) = (order, streamPart);
        clock.BeginMixed();
        RunShares();
        for (var part = 0; part < plan.Crown.Count; part++)
        {
            RunPart(plan.Crown[part]);
            if (tree.Ranks.IsAlone)
                continue;
            clock.ChargeMixed(order.Phase);
            ghosts.PassResults(tree.Grid.MaxLevel - part, packResult);
            clock.Charge(Phase.Messages);
        }

        if (!tree.Ranks.HasFailed)
            (states, results) = (results, states);
        ghosts.Outdate();
        if (tree.Ranks.IsAlone)
            clock.ChargeMixed(order.Phase);
    }

    /// <summary>Does a job on each of this rank's tiles with cells of the tree, after its children.</summary>
    /// <param name="job">The job.</param>
    /// <param name="changesState">Whether it does. It then finds the children of other ranks changed too.</param>
    public void ForEachTile(TileJob job, bool changesState)
    {
        (this.job, pass) = (job, visitPart);
        RunShares();
        for (var part = 0; part < plan.Crown.Count; part++)
        {
            RunPart(plan.Crown[part]);
            if (changesState)
                ghosts.PassStates(tree.Grid.MaxLevel - part);
        }

        if (changesState)
            ghosts.Outdate();
    }

    /// <summary>Follows a collision, and fetches what the next stream reads of the other ranks.</summary>
    public void RefreshGhosts() => ghosts.RefreshRead(packCells);

    private static bool HoldsState(in TileOperation operation) =>
        operation.Kind == OperationKind.Advance && (operation.Leaves | operation.Refined) != 0;

    private void RunShares()
    {
        try
        {
            space.Model.Team.For(tree.Ranks.HasFailed ? 0 : plan.Shares.Count, doShare);
        }
        catch (Exception exception) when (tree.Ranks.Defers(exception))
        {
            // The other ranks wait for this one's messages.
        }
    }

    private void RunPart(Share part)
    {
        try
        {
            if (part.FirstOperation < part.EndOperation && !tree.Ranks.HasFailed)
                pass(part, 0);
        }
        catch (Exception exception) when (tree.Ranks.Defers(exception))
        {
            // Likewise.
        }
    }

    private void PackResult(Tile tile, Span<double> message)
    {
        var result = (byte*)results[tile.Plan.ResultSlot];
        TileTraffic.Pack(result, message);
        if (tile.Exists == 0)
            tree.Pool.Return(result, 0, isHalo: true);
    }

    [MethodImpl(AggressiveOptimization)]
    private void Visit(Share share, int worker)
    {
        var ahead = space.Windows[worker].Ahead;
        ahead.Follow(plan.Reads.Items, share.FirstRead, share.EndRead, states);
        var operations = plan.Operations.Items.AsSpan(share.FirstOperation..share.EndOperation);
        for (var i = 0; i < operations.Length; i++)
        {
            ref var operation = ref operations[i];
            Tile.Fetch(operations[Math.Min(i + Tile.FetchLead, operations.Length - 1)].Tile);
            ahead.Reach(operation.Read);
            if (HoldsState(operation))
                job!(operation, worker);
        }

        ahead.Stop();
    }

    [MethodImpl(AggressiveOptimization)]
    private void Stream(Share share, int worker)
    {
        var window = space.Windows[worker];
        window.Ahead.Follow(plan.Reads.Items, share.FirstRead, share.EndRead, states);
        foreach (ref var operation in plan.Operations.Items.AsSpan(share.FirstOperation..share.EndOperation))
        {
            plan.FetchAfter(ref operation);
            var read = plan.Uses.Items.AsSpan(operation.FirstUse, 1 + operation.NeighbourCount);
            var children = plan.Uses.Items.AsSpan(operation.FirstUse + read.Length, operation.ChildCount);
            window.Ahead.Reach(operation.Read);
            if (operation.NeighbourCount > 0)
                Open(window, read[1..], operation.Surroundings);

            if (operation.Kind == OperationKind.Predict)
                Predict(operation, window, children, worker);
            else
                Advance(operation, window, read[0], children, worker);
            ReleaseStates(operation.FirstRelease, worker);
        }

        window.Ahead.Stop();
    }

    [MethodImpl(AggressiveInlining)]
    private ReadOnlySpan<FamilyWork> WorkOf(in TileOperation operation) =>
        plan.Work.Items.AsSpan(operation.FirstWork, space.Families.Length);

    [MethodImpl(AggressiveInlining)]
    private void Open(Window window, ReadOnlySpan<int> neighbours, Surroundings surroundings)
    {
        var addresses = window.Neighbours;
        for (var i = 0; i < neighbours.Length; i++)
            addresses[i] = (byte*)states[neighbours[i]];
        window.Open(surroundings);
    }

    [MethodImpl(AggressiveInlining)]
    private void Predict(in TileOperation operation, Window window, ReadOnlySpan<int> children, int worker)
    {
        var data = default(ChildData);
        for (var number = 0; number < children.Length; number++)
        {
            if ((operation.HaloChildren >> number & 1) != 0)
                states[children[number]] = (nint)tree.Pool.Rent(worker, isHalo: true);
            data[number] = states[children[number]];
        }

        var work = WorkOf(operation);
        for (var family = 0; family < work.Length; family++)
        {
            if (work[family].Cells is not 0 and var parents)
            {
                var offsets = space.Families[family].Offsets;
                space.Transfer.Predict(window, parents, data, offsets, spare: ~operation.Refined);
            }
        }

        clock.Sample(Phase.Prediction, worker);
    }

    [MethodImpl(AggressiveInlining)]
    private void Advance(in TileOperation operation, Window window, int slot, ReadOnlySpan<int> children, int worker)
    {
        var data = default(ChildData);
        for (var number = 0; number < children.Length; number++)
            data[number] = results[children[number]];

        var result = tree.Pool.Rent(worker, isHalo: !HoldsState(operation));
        results[slot] = (nint)result;
        stream.Run(operation, WorkOf(operation), window, (byte*)states[slot], result, data, order, worker);
        for (int halos = operation.HaloChildren; halos != 0; halos &= halos - 1)
            tree.Pool.Return((byte*)data[BitOperations.TrailingZeroCount(halos)], worker, isHalo: true);
        clock.Sample(order.Phase, worker);
    }

    /// <summary>Gives up the states that no share will read again.</summary>
    [MethodImpl(AggressiveInlining)]
    private void ReleaseStates(int next, int worker)
    {
        while (next != Release.None)
        {
            (var slot, var isHalo, next) = plan.Releases[next];
            if (isHalo || IsLastReader(slot))
                tree.Pool.Return((byte*)states[slot], worker, isHalo);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private bool IsLastReader(int slot)
    {
        var readers = plan.Readers[slot];
        if (readers == 1)
            return true;
        if (Interlocked.Increment(ref readersDone[slot]) < readers)
            return false;
        readersDone[slot] = 0;
        return true;
    }
}
