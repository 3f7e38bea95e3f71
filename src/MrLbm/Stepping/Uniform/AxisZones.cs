namespace MrLbm.Stepping.Uniform;

/// <summary>
/// Cuts an axis into zones whose cells all meet the faces in the same way. Each index within the scheme's reach of an
/// end is a zone of its own, and all between them are one.
/// </summary>
internal readonly struct AxisZones(int cells, int reach)
{
    public int Count { get; } = Math.Min(cells, 2 * reach + 1);

    public int ZoneOf(int index) => index < reach ? index : Math.Max(reach, index - (cells - Count));

    public int FirstOf(int zone) => zone <= reach ? zone : zone + (cells - Count);

    public int LengthOf(int zone) => zone == reach ? cells - Count + 1 : 1;
}
