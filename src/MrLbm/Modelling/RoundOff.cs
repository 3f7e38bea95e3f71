namespace MrLbm.Modelling;

/// <summary>What may be round-off alone, as shares of the largest stored population.</summary>
/// <param name="Detail">A detail.</param>
/// <param name="Range">A range, in which the round-off of many steps adds up.</param>
/// <param name="LeastSize">Below this size of the populations, such shares lose digits.</param>
internal sealed record RoundOff(double Detail, double Range, double LeastSize)
{
    public static RoundOff OfDoubles { get; } = new(2e-15, 1e-12, 1e-280);

    public static RoundOff OfSingles { get; } = new(1e-6, 2e-5, 1e-30);

    public static RoundOff Of(StoredForm form) => form.IsSingle ? OfSingles : OfDoubles;
}
