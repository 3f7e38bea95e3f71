namespace MrLbm;

/// <summary>The domain along one axis, with the faces at its two ends.</summary>
public sealed record Axis(double Min, double Max, Face MinFace, Face MaxFace)
{
    /// <summary>An axis with the same face at both ends.</summary>
    public Axis(double min, double max, Face faces)
        : this(min, max, faces, faces)
    {
    }

    internal static string NameOf(int axis) => "xyz".Substring(axis, 1);

    internal Face FaceAt(bool high) => high ? MaxFace : MinFace;

    /// <summary>The length in cells of the coarsest level. In a sound setup it is whole.</summary>
    internal double CoarsestCells(MeshOptions mesh) => (Max - Min) / Math.ScaleB(mesh.Unit, -mesh.MinLevel);
}
