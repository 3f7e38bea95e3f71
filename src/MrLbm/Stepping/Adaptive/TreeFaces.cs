using System.Numerics;
using System.Runtime.CompilerServices;
using MrLbm.Boundaries;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Multiresolution;

namespace MrLbm.Stepping.Adaptive;

/// <summary>Connects the faces to the tree: their rules for each tile, and the cells that they want refined.</summary>
/// <remarks>
/// A rule that sends in what a cell has anyway does nothing, and needs no cells. Where it differs by the threshold, or
/// its values are changing, the face acts on the flow as a jump does, and its first layer is kept on the finest level.
/// </remarks>
internal sealed unsafe class TreeFaces
{
    private readonly Workspace space;
    private readonly Grid grid;
    private readonly FacePlans plans;
    private readonly LevelFaces[] levels;
    private readonly FaceRoughness roughness;
    private readonly FaceJudge[] judges;

    public TreeFaces(Workspace space, FacePlans plans)
    {
        var model = space.Model;
        (this.space, grid, this.plans) = (space, model.Grid, plans);
        levels =
            [.. space.Tilings.Select(tiling => new LevelFaces(model, plans, tiling, space.Stencil, space.Stencils))];
        roughness = new FaceRoughness(model, plans, space.Criterion);
        judges = model.PerWorker(() => new FaceJudge(model, plans, space.Criterion));
    }

    public bool HasRules => plans.Ruled != 0;

    /// <summary>Is set when a face is found to act strongly on a coarse leaf, or its values to jump.</summary>
    public bool StartsFront { get; set; }

    /// <summary>The cells of a tile that links through a face with a rule enter.</summary>
    public ulong Layer(int level, Index3 tile) => plans.Ruled == 0 ? 0 : At(level).Layer(tile, plans.Ruled);

    /// <summary>Whether a tile lies at any face that is not periodic.</summary>
    public bool Bound(int level, Index3 tile) => At(level).Layer(tile, plans.Bounding) != 0;

    /// <inheritdoc cref="LevelFaces.Of"/>
    public TileFaces? Of(Tile tile) => At(tile.Level).Of(tile);

    /// <inheritdoc cref="LevelFaces.FluxesOf"/>
    public FluxStencil FluxesOf(Tile tile) => At(tile.Level).FluxesOf(tile.Position);

    /// <summary>Marks the cells that the faces need in the coming steps, from the state before these.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FindActing(Tile tile, TileFaces faces, byte* state, StepRange steps, int worker)
    {
        var leaves = tile.Leaves & tile.Demands.AtFaces & ~tile.Demands.Solid;
        if (leaves == 0)
            return;

        var window = space.Windows[worker];
        space.Copy(state, window.Discard);
        var isFinest = tile.Level == grid.MaxLevel;
        space.Kernels.Collide(window.Discard, isFinest ? faces.Cells : tile.Exists, window.Ahead);
        var collided = space.RowsOf(window.Discard, worker);
        if (!isFinest)
            ExtrapolateToFaces(tile, collided);

        var action = judges[worker].Judge(faces, tile.Level, collided, steps.First, steps.End);
        tile.Acting |= action.Acting & leaves;
        if (!isFinest)
            tile.Required |= action.Refining & leaves;

        // Siblings may be judged by other threads. The parent's own turn comes after them all.
        if (tile.Parent is { } parent && (action.Holding & leaves) is not 0 and var holding)
            Interlocked.Or(ref parent.Required, space.Shape.Merge(holding, TileShape.ChildNumber(tile.Position)));

        if (((isFinest ? action.Jumping : action.Steep) & leaves) != 0)
            StartsFront = true;
    }

    /// <summary>
    /// Asks the next adaptation for the cells that the faces need. Uses up <see cref="Tile.Acting"/>.
    /// </summary>
    /// <returns>
    /// Whether a leaf was too coarse for a face's values. Its mean then said nothing of where they act.
    /// </returns>
    public bool Refine(Tree tree, StepRange steps)
    {
        var wasTooCoarse = false;
        for (var level = grid.MinLevel; plans.Ruled != 0 && level <= grid.MaxLevel; level++)
        {
            foreach (var tile in tree[level].Tiles)
            {
                if (tile.Acting != 0)
                    KeepFinest(tree, tile, tile.Acting);
                tile.Acting = 0;
                if (tile.Demands.AtFaces != 0 && roughness.Sides != 0 && level < grid.MaxLevel)
                    wasTooCoarse |= (RefineRough(tree, tile, steps) & tile.Leaves) != 0;
            }
        }

        return roughness.Sides != 0 && tree.Ranks.Any(wasTooCoarse);
    }

    private LevelFaces At(int level) => levels[level - grid.MinLevel];

    /// <summary>Takes the leaves at each face to their first finest cell, on the line through their sibling.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ExtrapolateToFaces(Tile tile, Span<double> rows)
    {
        var (shape, populations) = (space.Shape, space.Model.PopulationCount);
        var reach = 0.5 - Math.ScaleB(0.5, tile.Level - grid.MaxLevel);
        for (var side = 0; side < 2 * grid.Dimension; side++)
        {
            var axis = side / 2;
            var atFace = side % 2 == 0 ? 0 : grid.CellsAt(tile.Level)[axis] - 1;
            var index = atFace - tile.Position[axis] * shape.Extent[axis];
            var hasSibling = (index & 1) == side % 2 && grid.CellsAt(tile.Level)[axis] > 1;
            if ((plans.Ruled >> side & 1) == 0 || !hasSibling)
                continue;

            var layer = shape.Below(axis, index + 1) & ~shape.Below(axis, index);
            for (var cells = layer & tile.Exists; cells != 0; cells &= cells - 1)
            {
                var bit = BitOperations.TrailingZeroCount(cells);
                var own = Row.IndexOf(bit, 0, populations);
                var sibling = Row.IndexOf(bit ^ shape.Stride[axis], 0, populations);
                for (var at = 0; at < populations * Row.Length; at += Row.Length)
                    rows[own + at] += reach * (rows[own + at] - rows[sibling + at]);
            }
        }
    }

    /// <summary>Keeps the finest cells at the faces below some cells, as a detail would.</summary>
    private void KeepFinest(Tree tree, Tile tile, ulong cells)
    {
        if (tile.Level == grid.MaxLevel)
        {
            tile.Parent!.Kept |= space.Shape.Merge(cells, TileShape.ChildNumber(tile.Position));
            return;
        }

        if (tile.Level == grid.MaxLevel - 1)
        {
            tile.Kept |= cells;
            return;
        }

        for (var number = 0; number < space.Shape.ChildCount; number++)
        {
            var position = TileShape.ChildTile(tile.Position, number);
            if ((space.Shape.Split(cells, number) & Layer(tile.Level + 1, position)) is not 0 and var children)
                KeepFinest(tree, tree.Ensure(tile.Level + 1, position), children);
        }
    }

    /// <summary>Refines the cells that are too coarse for a face's values. Their children's turn comes next.</summary>
    /// <returns>Those cells.</returns>
    private ulong RefineRough(Tree tree, Tile tile, StepRange steps)
    {
        // A departure is a defect that the leaf's mean hides, so it has the same threshold: that of the children.
        var share = Math.ScaleB(1, tile.Level + 1 - grid.MaxLevel);
        var (shape, rough) = (space.Shape, 0UL);
        var cells = tile.Ranks.IsOwn ? tile.Exists : 0;
        cells |= shape.Split(tile.Parent?.Required ?? 0, TileShape.ChildNumber(tile.Position));
        cells &= At(tile.Level).Layer(tile.Position, roughness.Sides) & ~tile.Demands.Solid;

        // These stay refined in any case.
        cells &= ~(tile.Demands.Pinned | tile.Kept & tile.Refined);
        for (; cells != 0; cells &= cells - 1)
        {
            var bit = BitOperations.TrailingZeroCount(cells);
            var cell = shape.CellAt(bit);
            var isRough = false;
            for (var step = 0; step < (plans.IsSteady ? 1 : steps.Count) && !isRough; step++)
            {
                var time = plans.CrossingTime(steps.First + step);
                isRough = roughness.Reaches(share, tile.Level, tile.Position * shape.Extent + cell, time);
            }

            rough |= isRough ? 1UL << bit : 0;
        }

        tile.Required |= rough;
        for (var number = 0; number < shape.ChildCount; number++)
        {
            if ((tile.Required & shape.Region(number)) != 0)
                tree.Ensure(tile.Level + 1, TileShape.ChildTile(tile.Position, number));
        }

        return rough;
    }
}
