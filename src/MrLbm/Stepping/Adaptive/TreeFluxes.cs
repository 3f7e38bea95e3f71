using System.Runtime.CompilerServices;
using MrLbm.Boundaries;
using MrLbm.Mesh;

namespace MrLbm.Stepping.Adaptive;

/// <summary>Measures what a stream of the tree carries through the faces.</summary>
/// <remarks>
/// The cells that take their level's own stream, be they leaves or halo, cover the domain once. Each tile has its own
/// sums, and these are added exactly.
/// </remarks>
internal sealed unsafe class TreeFluxes
{
    private readonly Workspace space;
    private readonly TreeFaces faces;
    private readonly int size;
    private readonly int[] familyOfPopulation;
    private readonly List<(int Level, FluxStencil Stencil)> tiles = [];
    private double[] sums = [];

    public TreeFluxes(Workspace space, TreeFaces faces)
    {
        (this.space, this.faces, size) = (space, faces, Fluxes.SizeFor(space.Model, 2 * space.Model.Grid.Dimension));
        familyOfPopulation = [.. Enumerable.Range(0, space.Model.PopulationCount).Select(population =>
            Array.FindIndex(space.Families, family => family.Offsets.Contains(population * Kernels.Row.Length)))];
    }

    /// <summary>Precedes a stream that is measured: gives each operation at a face its sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Begin(StepPlan plan)
    {
        tiles.Clear();
        foreach (ref var operation in plan.Operations.Items.AsSpan(0, plan.Operations.Count))
        {
            if (!operation.HasFluxes)
                continue;
            var tile = operation.Tile;
            operation.FluxNumber = tiles.Count;
            tiles.Add((tile.Level, faces.FluxesOf(tile)));
        }

        if (sums.Length < tiles.Count * size)
            sums = new double[2 * tiles.Count * size];
        Array.Clear(sums, 0, tiles.Count * size);
    }

    public Span<double> SumsOf(in TileOperation tile) => sums.AsSpan(tile.FluxNumber * size, size);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Measure(in TileOperation tile, ReadOnlySpan<FamilyWork> work, Window window, byte* streamed)
    {
        Span<ulong> cells = stackalloc ulong[familyOfPopulation.Length];
        for (var population = 0; population < cells.Length; population++)
            cells[population] = work[familyOfPopulation[population]].Cells & ~tile.Solid;
        tiles[tile.FluxNumber].Stencil.Measure(window, streamed, cells, SumsOf(tile));
    }

    /// <inheritdoc cref="Lattice.AddFaceFluxes"/>
    public void AddTo(Hardware.ExactSums fluxes)
    {
        var grid = space.Model.Grid;
        foreach (var (number, (level, _)) in tiles.Index())
        {
            for (var i = 0; i < size; i++)
                fluxes.Add(i, Math.ScaleB(sums[number * size + i], (grid.MaxLevel - level) * grid.Dimension));
        }
    }
}
