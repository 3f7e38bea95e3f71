using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MrLbm.Geometry;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;
using MrLbm.Modelling;

namespace MrLbm.Stepping.Uniform;

/// <summary>The messages that give the ghosts of a <see cref="Subdomain"/> their owners' values.</summary>
internal sealed class UniformGhosts
{
    private readonly SlidingStorage storage;
    private readonly Placement[] placements;
    private readonly Traffic<(Index3 First, int Length)> traffic;
    private readonly Copier<(Index3 First, int Length)> pack;
    private readonly Copier<(Index3 First, int Length)> unpack;

    /// <summary>All ranks make it together.</summary>
    /// <param name="model">The boxes.</param>
    /// <param name="storage">The populations.</param>
    /// <param name="placements">Is kept to where they stand.</param>
    public UniformGhosts(Model model, SlidingStorage storage, Placement[] placements)
    {
        (this.storage, this.placements, traffic) = (storage, placements, new(model.Ranks));
        (pack, unpack) = (Pack, Unpack);
        var (subdomain, requests) = (model.Subdomain, new Mail<CellBox>(model.Ranks));
        foreach (var (cells, shift) in subdomain.Segments)
        {
            foreach (var rank in model.Boxes.RanksIn(cells.First, cells.Last))
            {
                var (first, last) = model.Boxes.CellsOf(rank);
                var part = cells.Intersect(new(first, last));
                if (part.Moved(shift) == subdomain.LocalOwn)
                    continue;
                requests.Add(rank, part);
                foreach (var line in part.Moved(shift).LineStarts())
                    traffic.Receive(rank, (line, part.Size.X), LengthOf(part));
            }
        }

        foreach (var (rank, parts) in requests.Deliver())
        {
            foreach (var part in parts)
            {
                foreach (var line in part.LineStarts())
                    traffic.Send(rank, (subdomain.ToLocal(line), part.Size.X), LengthOf(part));
            }
        }

        int LengthOf(CellBox part) => TileTraffic.LengthOf(part.Size.X * model.PopulationCount * model.Form.ValueBytes);
    }

    public void Refresh() => traffic.Run(pack, unpack);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pack((Index3 First, int Length) cells, Span<double> message)
    {
        for (var h = 0; h < placements.Length; h++)
        {
            var run = storage.Run(placements[h], cells.First, cells.Length);
            run.CopyTo(MemoryMarshal.AsBytes(message)[(h * run.Length)..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Unpack((Index3 First, int Length) cells, Span<double> message)
    {
        for (var h = 0; h < placements.Length; h++)
        {
            var run = storage.Run(placements[h], cells.First, cells.Length);
            MemoryMarshal.AsBytes(message).Slice(h * run.Length, run.Length).CopyTo(run);
        }
    }
}
