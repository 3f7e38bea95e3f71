namespace MrLbm;

/// <summary>A conserved moment on a face: a profile, times a factor that depends on the time alone.</summary>
/// <remarks>What a value does not depend on decides how seldom it is evaluated.</remarks>
/// <param name="Profile">A function of the point and the time.</param>
internal sealed record FaceValue(Func<Point, double, double> Profile)
{
    public bool VariesAlongFace { get; init; }

    public bool ProfileVariesInTime { get; init; }

    /// <summary>Null stands for 1.</summary>
    public Func<double, double>? Factor { get; init; }

    public bool IsSteady => !ProfileVariesInTime && Factor is null;

    public double FactorAt(double time) => Factor?.Invoke(time) ?? 1;

    public double At(Point point, double time) => Profile(point, time) * FactorAt(time);
}
