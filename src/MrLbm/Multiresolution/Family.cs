using MrLbm.Declaration;
using MrLbm.Kernels;

namespace MrLbm.Multiresolution;

/// <summary>The populations that share a velocity, by their offsets in a row.</summary>
internal sealed record VelocityGroup(Index3 Velocity, nint[] Offsets);

/// <summary>Populations that move along the same axes, and so need a halo along these axes alone.</summary>
/// <param name="Axes">One bit for each axis.</param>
/// <param name="Groups">The populations.</param>
internal sealed record Family(int Axes, VelocityGroup[] Groups)
{
    public const int AllAxes = 0b111;

    /// <summary>Where the populations lie in a row, in order.</summary>
    public nint[] Offsets { get; } = [.. Groups.SelectMany(group => group.Offsets).Order()];

    /// <summary>
    /// One family for each axis, if no velocity is diagonal. Else there is too little to gain, and one in all.
    /// </summary>
    public static Family[] Of(VelocitySet velocities)
    {
        VelocityGroup[] groups =
        [
            .. Enumerable.Range(0, velocities.Count).GroupBy(
                population => velocities[population],
                population => (nint)population * Row.Length,
                (velocity, offsets) => new VelocityGroup(velocity, [.. offsets])),
        ];
        return groups.Any(group => AxesOf(group.Velocity) == AllAxes)
            ? [new(AllAxes, groups)]
            : [.. groups.GroupBy(group => AxesOf(group.Velocity), (axes, members) => new Family(axes, [.. members]))];
    }

    private static int AxesOf(Index3 velocity) => velocity switch
    {
        (_, 0, 0) => 0b001,
        (0, _, 0) => 0b010,
        (0, 0, _) => 0b100,
        _ => AllAxes,
    };
}
