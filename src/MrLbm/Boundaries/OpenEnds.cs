using MrLbm.Hardware;
using MrLbm.Modelling;

namespace MrLbm.Boundaries;

/// <summary>The patches that the fluid slides along, and that end at a face which it passes.</summary>
/// <remarks>
/// Some of the flow there passes the face between the true surface and its steps: up to that of half a cell. The links
/// of the patch rightly let that much through, so they are not balanced, and it counts for the face.
/// </remarks>
internal sealed class OpenEnds
{
    private readonly Model model;
    private readonly SurfaceTerms terms;

    /// <summary>Those of all ranks, in order.</summary>
    private readonly End[] ends;

    /// <summary>For each patch, its place among them, or -1.</summary>
    private readonly int[] endOfPatch;

    /// <summary>This rank's contacts on them.</summary>
    private readonly int[] contacts;

    /// <summary>For each end, what the flow brought in through its steps in the last step.</summary>
    private (Point Force, Point Torque)[] carried = [];

    /// <summary>All ranks make it together.</summary>
    public OpenEnds(Model model, FacePlans faces, SurfaceLinks links, SurfaceTerms terms)
    {
        (this.model, this.terms) = (model, terms);
        var sliding = terms.Contacts.Index().Where(pair => model.Blocks.Fluids.Length > 0 && Slides(pair.Item.Run));
        var passed = from contact in sliding.Select(pair => pair.Item)
                     from side in Enumerable.Range(0, 2 * model.Grid.Dimension)
                     where contact.Cell[side / 2] == (side % 2 == 0 ? 0 : model.Grid.Finest[side / 2] - 1)
                     let kind = faces.FaceBefore(side, contact.Cell).Face.Kind
                     where kind is not (FaceKind.Periodic or FaceKind.Slip or FaceKind.Wall)
                     let cell = model.Grid.Finest.Flatten(contact.Cell)
                     select new End(contact.Run.Patch, contact.Run.Obstacle, side, kind, cell);
        ends = BestOfEachPatch(model.Ranks.Join(BestOfEachPatch(passed)));
        endOfPatch = [.. Enumerable.Repeat(-1, links.Surface.PatchCount)];
        foreach (var (index, end) in ends.Index())
            endOfPatch[end.Patch] = index;
        contacts = [.. sliding.Where(pair => Has(pair.Item.Run.Patch)).Select(pair => pair.Index)];

        bool Slides(LinkRun run) => model.Setup.Obstacles[run.Obstacle].Surface is var surface &&
            (surface.Kind == FaceKind.Slip || surface.GivesMomentum(model.Info));
    }

    public bool Has(int patch) => endOfPatch[patch] >= 0;

    /// <summary>All ranks call it after a step, before they ask for anything.</summary>
    public void Sum()
    {
        if (ends.Length == 0)
            return;
        var sums = new ExactSums(6 * ends.Length);
        foreach (var index in contacts)
        {
            var (contact, force) = (terms.Contacts[index], terms.CarriedAt(index));
            var torque = (contact.Point - model.Setup.Obstacles[contact.Run.Obstacle].Centre).Cross(force);
            for (var axis = 0; axis < 3; axis++)
            {
                sums.Add(6 * endOfPatch[contact.Run.Patch] + axis, force[axis]);
                sums.Add(6 * endOfPatch[contact.Run.Patch] + 3 + axis, torque[axis]);
            }
        }

        carried = [.. sums.Over(model.Ranks).Chunk(6)
            .Select(six => (Point.Of(axis => six[axis]), Point.Of(axis => six[3 + axis])))];
    }

    /// <summary>
    /// What the flow through the steps has taken from the load on an obstacle, in finest cells per step.
    /// </summary>
    public (Point Force, Point Torque) CarriedAt(int obstacle)
    {
        var (force, torque) = (default(Point), default(Point));
        for (var i = 0; i < ends.Length; i++)
        {
            if (ends[i].Obstacle == obstacle && !Blows(ends[i].Patch))
                (force, torque) = (force + carried[i].Force, torque + carried[i].Torque);
        }

        return (force, torque);
    }

    /// <summary>Counts for each face what its patches let through.</summary>
    /// <param name="fluxes">By place and conserved moment.</param>
    /// <param name="netOf">What a patch let in of a block that it bounces back, in finest cells per step.</param>
    public void MoveFluxes(double[][] fluxes, Func<int, int, double> netOf)
    {
        var scale = model.Grid.VolumeAt(model.Grid.MaxLevel) / model.Dt;
        foreach (var (patch, obstacle, side, _, _) in ends.Where(end => !Blows(end.Patch)))
        {
            var momentum = carried[endOfPatch[patch]].Force;
            foreach (var (index, moment) in model.Info.Conserved.Index())
            {
                var flux =
                    scale * (moment.Axis is { } axis ? momentum[axis] : netOf(patch, model.Blocks.OfMoment(index)));
                fluxes[side][index] += flux;
                fluxes[2 * model.Grid.Dimension + obstacle][index] -= flux;
            }
        }
    }

    /// <summary>A patch ends rather at an outlet than at an inlet.</summary>
    private static End[] BestOfEachPatch(IEnumerable<End> ends) =>
        [.. ends.OrderBy(end => (end.Patch, end.Kind, end.Cell, end.Side)).DistinctBy(end => end.Patch)];

    private bool Blows(int patch) => terms.LetsThrough(patch, model.Blocks.OfMoment(0));

    /// <summary>Where a patch meets a face of some kind: at which side, and before which cell.</summary>
    private readonly record struct End(int Patch, int Obstacle, int Side, FaceKind Kind, long Cell);
}
