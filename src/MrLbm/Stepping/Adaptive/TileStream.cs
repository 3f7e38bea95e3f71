using System.Runtime.CompilerServices;
using MrLbm.Mesh;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace MrLbm.Stepping.Adaptive;

/// <summary>What a pass over the plan is to do.</summary>
/// <param name="Time">When the links cross the faces.</param>
/// <param name="Collides">Whether the next step's collision follows in the same visit to a tile.</param>
/// <param name="Measures">Whether the fluxes through the faces are summed. Such a pass does not collide.</param>
internal readonly record struct StreamOrder(double Time, bool Collides, bool Measures = false)
{
    public Phase Phase => Collides ? Phase.StreamAndCollision : Phase.Stream;
}

/// <summary>
/// Streams a tile with its level's own stencil, and lets the average of the finer level's result replace that wherever
/// there is one. This equals the stream of the reconstruction, averaged back onto the leaves: the paper's
/// equation (4.5).
/// </summary>
/// <remarks>
/// Kernels write whole vectors, and lanes that they should have left alone are set afterwards by the projection. A halo
/// must not be collided, so a pass that collides needs a rounded tree: there, no tile has both leaves and halo.
/// </remarks>
internal sealed unsafe class TileStream(Workspace space, TreeObstacles obstacles, TreeFluxes fluxes, PhaseClock clock)
{
    /// <param name="tile">What to do.</param>
    /// <param name="work">What to do to each family of populations.</param>
    /// <param name="window">Is open on the tile, if it has cells to stream.</param>
    /// <param name="state">The tile before the stream.</param>
    /// <param name="result">Takes the result.</param>
    /// <param name="children">The children's results.</param>
    /// <param name="order">The pass.</param>
    /// <param name="worker">The worker.</param>
    [MethodImpl(AggressiveOptimization)]
    public void Run(
        in TileOperation tile, ReadOnlySpan<FamilyWork> work, Window window, byte* state, byte* result,
        in ChildData children, StreamOrder order, int worker)
    {
        var collides = order.Collides && tile.Leaves != 0;
        var hasBoundary = tile.Faces is not null || tile.Solid != 0 || tile.Links.End > tile.Links.First;
        if (collides && tile.Gap == 0 && !hasBoundary)
        {
            space.Kernels.StreamAndCollide(window, result, tile.Cells);
            return;
        }

        if (tile.Cells != 0)
        {
            Stream(tile, work, window, result);
            if (hasBoundary)
                Impose(tile, window, state, result, order, worker);
            if (order.Measures && tile.HasFluxes)
                fluxes.Measure(tile, work, window, result);
        }

        for (var family = 0; family < work.Length; family++)
        {
            if (work[family].Covered is not 0 and var covered)
                space.Transfer.Project(result, covered, children, window.Ahead, space.Families[family].Offsets);
        }

        if (collides)
            space.Kernels.Collide(result, tile.Leaves, window.Ahead);
        if ((order.Collides ? tile.Exposed : tile.Refined) is not 0 and var refined)
            space.Transfer.Project(result, refined, children, window.Ahead);
    }

    [MethodImpl(AggressiveInlining)]
    private void Stream(in TileOperation tile, ReadOnlySpan<FamilyWork> work, Window window, byte* result)
    {
        if (tile.Gap == 0 && (tile.Leaves != 0 || work.Length == 1))
        {
            space.Kernels.Stream(window, result, tile.Cells);
            return;
        }

        var streams = space.StreamsAt(tile.Gap);
        for (var family = 0; family < work.Length; family++)
        {
            if (work[family].Cells is not 0 and var cells)
                streams[family].Run(window, result, cells, space.Stencils.StoredAt(tile.Gap));
        }
    }

    /// <summary>Obstacles overrule the faces.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Impose(
        in TileOperation tile, Window window, byte* state, byte* result, StreamOrder order, int worker)
    {
        clock.Sample(order.Phase, worker);
        if (tile.Faces is { } faces && (tile.Cells & faces.Cells & ~tile.Solid) is not 0 and var cells)
        {
            var sums = order.Measures && tile.Gap > 0 ? fluxes.SumsOf(tile) : [];
            faces.Impose(window, state, result, cells, order.Time, sums);
        }

        obstacles.Impose(tile.Links, tile.Solid, result);
        clock.Sample(Phase.Boundaries, worker);
    }
}
