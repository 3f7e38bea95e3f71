using System.Numerics;
using System.Runtime.CompilerServices;
using MrLbm.Mesh;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Stepping.Adaptive;

/// <summary>
/// Writes the <see cref="StepPlan"/> of a tree: depth first, each tile after its children, each halo just before its
/// first use, and each buffer given up after its last.
/// </summary>
/// <remarks>
/// A share predicts all the halo that it reads, so none waits for another. Where two predict into the same tile, they
/// write the same bits. Ranks likewise predict their own halos, from ghosts. The tiles that several of them share are
/// in the crown of their owner.
/// </remarks>
internal sealed class Planner(Workspace space, Tree tree, TreeFaces faces)
{
    private readonly TileShape shape = tree.Shape;
    private readonly Needs needs = new(space, tree);
    private readonly List<Tile> crown = [];

    /// <summary>The slots that the open share reads.</summary>
    private readonly GrowingArray<(int Slot, bool IsHalo)> slotsRead = new();

    /// <summary>For each slot, the last operation so far that uses it.</summary>
    private readonly GrowingArray<int> lastUses = new();

    /// <summary>Shares are numbered on from plan to plan, so that the marks on tiles need no clearing.</summary>
    private long share;
    private long firstShare;
    private (int Operation, int Read) shareStart;
    private int tilesListed;

    public StepPlan Plan { get; } = new();

    /// <summary>Call it whenever the tree has changed.</summary>
    public void Run()
    {
        Plan.Operations.Clear();
        Plan.Uses.Clear();
        Plan.Work.Clear();
        Plan.Releases.Clear();
        Plan.Reads.Clear();
        Plan.Readers.Clear();
        Plan.Shares.Clear();
        Plan.Crown.Clear();
        Plan.Ghosts.Clear();
        Plan.Arrivals.Clear();
        lastUses.Clear();
        crown.Clear();
        (firstShare, shareStart, tilesListed) = (++share, default, 0);
        AddSlot();
        if (!tree.Ranks.IsAlone)
            needs.Find();

        var total = 0;
        foreach (var root in tree.Roots)
            total += OwnWeight(root);
        var sizes = new ShareSizes(total, space.Model.Team.Size);
        foreach (var root in tree.Roots)
            Cut(root, sizes);
        while (Plan.Shares.Count < sizes.Count)
            Plan.Shares.Add(CloseShare());

        for (var level = tree.Grid.MaxLevel; level >= tree.Grid.MinLevel; level--)
        {
            foreach (var tile in crown)
            {
                if (tile.Level == level)
                    ListAdvance(tile);
            }

            Plan.Crown.Add(ClosePart());
        }

        CloseShare();
    }

    private static bool IsWanted(Tile tile) => tile.Ranks.IsOwn || tile.Needed != 0;

    private static int OwnWeight(Tile tile)
    {
        if (tile.Ranks.IsWhole || !tile.Ranks.IsTouched)
            return tile.Ranks.IsWhole ? tile.Weight : 0;
        var weight = 0;
        foreach (var child in tile.Children)
            weight += child is null ? 0 : OwnWeight(child);
        return weight;
    }

    /// <summary>Lists the subtrees that fit into a share. The tiles above them are left for the crown.</summary>
    private void Cut(Tile tile, ShareSizes sizes)
    {
        if (!tile.Ranks.IsTouched)
            return;
        if (tilesListed + sizes.Slack / 2 >= sizes.EndOf(Plan.Shares.Count))
            Plan.Shares.Add(CloseShare());

        var fits =
            tile.Weight <= sizes.Slack || tilesListed + tile.Weight - sizes.Slack <= sizes.EndOf(Plan.Shares.Count);
        if (fits && tile.Ranks.IsWhole)
        {
            tilesListed += tile.Weight;
            ListSubtree(tile);
            return;
        }

        foreach (var child in tile.Children)
        {
            if (child is { Streamed: not 0 })
                Cut(child, sizes);
            else
                tilesListed += child is null ? 0 : OwnWeight(child);
        }

        tilesListed += tile.Ranks.IsWhole ? 1 : 0;
        if (tile.Ranks.IsOwn)
            crown.Add(tile);
    }

    [MethodImpl(AggressiveOptimization)]
    private void ListSubtree(Tile tile)
    {
        for (var number = 0; tile.Covered != 0 && number < shape.ChildCount; number++)
            Tile.Fetch(tile.Children[number]);
        for (var number = 0; tile.Covered != 0 && number < shape.ChildCount; number++)
        {
            if (tile.Children[number] is { Streamed: not 0 } child)
                ListSubtree(child);
        }

        ListAdvance(tile);
    }

    [MethodImpl(AggressiveOptimization)]
    private void ListAdvance(Tile tile)
    {
        var cells = tile.StreamedInAny(space.Families.Length, shape);
        if (cells != 0)
            PrepareNeighbours(tile);
        else
            Prepare(tile);

        ref var operation = ref Begin(OperationKind.Advance, tile, cells);
        operation.Surroundings = space.ForStream(tile.Level, tile.Position);
        for (var family = 0; family < space.Families.Length; family++)
            Plan.Work.Add(new(tile.StreamedIn(family, shape), tile.CoveredIn[family] & ~tile.Refined));
        operation.Leaves = tile.Leaves;
        operation.Exposed = TileShape.WholeStrips(tile.Exposed) & tile.Refined;
        (operation.Solid, operation.Links) = (tile.Demands.Solid & cells, tile.Links);
        operation.Faces = tile.Demands.AtFaces != 0 ? faces.Of(tile) : null;
        operation.HasFluxes = cells != 0 && tile.Demands.HasFluxes;
        operation.ChildCount = (byte)(tile.Covered != 0 ? shape.ChildCount : 0);
        for (var number = 0; number < operation.ChildCount; number++)
        {
            var child = tile.Children[number] is { Streamed: not 0 } streamed ? streamed : null;
            if (child is { Ranks.IsOwn: false })
            {
                child.Plan.ResultSlot = AddSlot();
                Plan.Arrivals.Add(child);
            }

            Plan.Uses.Add(child?.Plan.ResultSlot ?? StepPlan.Absent);
            operation.HaloChildren |= (byte)(child is { Exists: 0, Ranks.IsOwn: true } ? 1 << number : 0);
        }

        tile.Plan.ResultSlot = tile.Plan.Slot;
    }

    [MethodImpl(AggressiveOptimization)]
    private void ListPrediction(Tile tile)
    {
        PrepareNeighbours(tile);

        var parents = tile.Read & ~tile.Refined;
        for (var number = 0; !tile.Ranks.IsWhole && number < shape.ChildCount; number++)
            parents &= tile.Children[number] is { } child && IsWanted(child) ? parents : ~shape.Region(number);
        ref var operation = ref Begin(OperationKind.Predict, tile, parents);
        operation.Surroundings = space.ForPrediction(tile.Level, tile.Position);
        for (var family = 0; family < space.Families.Length; family++)
            Plan.Work.Add(new(tile.ReadIn[family] & parents, Covered: 0));
        operation.ChildCount = (byte)shape.ChildCount;
        for (var number = 0; number < shape.ChildCount; number++)
        {
            if ((operation.Cells & shape.Region(number)) == 0)
            {
                Plan.Uses.Add(StepPlan.Absent);
                continue;
            }

            var child = tile.Children[number]!;
            Admit(child);
            Plan.Uses.Add(child.Plan.Slot);
            lastUses[child.Plan.Slot] = Plan.Operations.Count - 1;
            operation.HaloChildren |= (byte)(child.Exists == 0 ? 1 << number : 0);
        }

        operation.Read = Plan.Reads.Count;
    }

    /// <summary>
    /// Adds an operation, with the uses of its tile and, if it has cells to work on, of the neighbours.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private ref TileOperation Begin(OperationKind kind, Tile tile, ulong cells)
    {
        ReadOnlySpan<Tile?> neighbours = cells != 0 ? tile.Neighbours : [];
        var number = Plan.Operations.Count;
        ref var operation = ref Plan.Operations.Extend(1)[0];
        operation = default;
        operation.Kind = kind;
        operation.Tile = tile;
        operation.Cells = cells;
        operation.Refined = tile.Refined;
        operation.Gap = (byte)(tree.Grid.MaxLevel - tile.Level);
        operation.NeighbourCount = (short)neighbours.Length;
        operation.FirstUse = Plan.Uses.Count;
        operation.FirstRelease = Release.None;
        operation.FirstWork = Plan.Work.Count;
        operation.Read = Plan.Reads.Count;

        var uses = Plan.Uses.Extend(1 + neighbours.Length);
        var last = lastUses.Items;
        uses[0] = tile.Plan.Slot;
        for (var i = 0; i < neighbours.Length; i++)
            uses[1 + i] = neighbours[i]?.Plan.Slot ?? StepPlan.Absent;
        foreach (var slot in uses)
            last[slot] = number;
        return ref operation;
    }

    [MethodImpl(AggressiveInlining)]
    private void PrepareNeighbours(Tile tile)
    {
        foreach (var neighbour in tile.Neighbours)
        {
            if (neighbour is not null && neighbour.Plan.Read != share)
                Prepare(neighbour);
        }
    }

    /// <summary>Sees to it that the open share has a tile's state, halo included.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Prepare(Tile tile)
    {
        if (tile.Plan.Read == share)
            return;

        if (tile.Stored == 0 || !IsWanted(tile))
            (tile.Plan.Read, tile.Plan.Slot) = (share, StepPlan.Absent);
        else if (tile.Stored == tile.Exists)
            Admit(tile);
        else
            ListPrediction(tile.Parent!);
    }

    /// <summary>Makes the open share one of a tile's readers.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Admit(Tile tile)
    {
        var isGhost = tile.Exists != 0 && !tile.Ranks.IsOwn;
        if (tile.Exists == 0 || tile.Plan.Read < firstShare)
        {
            tile.Plan.Slot = AddSlot();
            if (isGhost)
                Plan.Ghosts.Add(tile);
        }

        tile.Plan.Read = share;
        Plan.Readers[tile.Plan.Slot]++;
        if (!isGhost)
            slotsRead.Add((tile.Plan.Slot, tile.Exists == 0));
        if (tile.Exists != 0 && (tile.Stored & ~tile.Refined | tile.Exposed) is not 0 and var read)
        {
            var endRow = TileShape.Rows - BitOperations.LeadingZeroCount(read) / Kernels.Row.Length;
            Plan.Reads.Add(new(tile.Plan.Slot, (short)TileShape.FirstRow(read), (short)endRow));
        }
    }

    [MethodImpl(AggressiveInlining)]
    private int AddSlot()
    {
        lastUses.Add(0);
        return Plan.Readers.Add(0);
    }

    [MethodImpl(AggressiveOptimization)]
    private Share CloseShare()
    {
        for (var i = 0; i < slotsRead.Count; i++)
        {
            var (slot, isHalo) = slotsRead[i];
            ref var last = ref Plan.Operations[lastUses[slot]];
            last.FirstRelease = Plan.Releases.Add(new(slot, isHalo, last.FirstRelease));
        }

        slotsRead.Clear();
        share++;
        return ClosePart();
    }

    /// <summary>The operations since the last call. Parts of one share may use each other's halos.</summary>
    private Share ClosePart()
    {
        var closed = new Share(shareStart.Operation, Plan.Operations.Count, shareStart.Read, Plan.Reads.Count);
        shareStart = (closed.EndOperation, closed.EndRead);
        return closed;
    }
}
