using System.Numerics;
using MrLbm.Reading;

namespace MrLbm.Output;

/// <summary>The leaves with their fields, piece by piece, for a mesh that may fill the memory.</summary>
internal static class LeafPieces
{
    public const int Capacity = 1 << 18;

    public static void Visit(Simulation simulation, Action<Leaves> visit, int capacity = Capacity)
    {
        var (lattice, model) = (simulation.Lattice, simulation.Lattice.Model);
        var (fields, left) = (new FieldSet(model), lattice.LeafCount);
        var (cells, count) = (new Leaf[Math.Min(left, capacity)], 0);
        lattice.VisitLeaves((level, first, lanes, _) =>
        {
            for (; lanes != 0; lanes &= lanes - 1)
            {
                var cell = first.Lane(BitOperations.TrailingZeroCount(lanes));
                cells[count++] = new(level, cell.X, cell.Y, cell.Z, model.Solids.Contains(level, cell));
                if (count < cells.Length)
                    continue;
                visit(new(
                    model.Setup, simulation.Steps, simulation.Time, cells, fields, fields.Evaluate(lattice, cells)));
                left -= count;
                (cells, count) = (left < cells.Length ? new Leaf[left] : cells, 0);
            }
        });
    }
}
