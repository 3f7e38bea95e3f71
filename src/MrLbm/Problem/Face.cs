namespace MrLbm;

/// <summary>What happens at one end of an axis. A face is immutable: <c>With</c> returns another.</summary>
/// <example><c>Face.Inlet.With("qx", (point, time) => point.Y * (1 - point.Y))</c></example>
public sealed class Face
{
    private Face(FaceKind kind, IReadOnlyDictionary<string, FaceValue>? values = null, FaceRule? rule = null) =>
        (Kind, Values, Rule) = (kind, values ?? new Dictionary<string, FaceValue>(), rule);

    /// <summary>What leaves here enters at the other end, which must be periodic too.</summary>
    public static Face Periodic { get; } = new(FaceKind.Periodic);

    /// <summary>The field is mirrored at the face: zero gradient.</summary>
    public static Face Outflow { get; } = new(FaceKind.Outflow);

    /// <summary>Half-way bounce-back. Given momenta make the wall move; the others are 0.</summary>
    public static Face Wall { get; } = new(FaceKind.Wall);

    /// <summary>Half-way bounce-back with the given momenta; the others are 0.</summary>
    public static Face Inlet { get; } = new(FaceKind.Inlet);

    /// <summary>Anti-bounce-back to the equilibrium of the given moments: usually the density alone.</summary>
    public static Face Pressure { get; } = new(FaceKind.Pressure);

    /// <summary>Specular reflection; in a vectorial scheme the normal momentum changes sign.</summary>
    public static Face Slip { get; } = new(FaceKind.Slip);

    /// <summary>The outside is at the equilibrium of the given moments, which must be all of them.</summary>
    public static Face Fixed { get; } = new(FaceKind.Fixed);

    internal FaceKind Kind { get; }

    internal IReadOnlyDictionary<string, FaceValue> Values { get; }

    internal FaceRule? Rule { get; }

    /// <summary>Whether the face does more than the stream's own wrapping or mirroring.</summary>
    internal bool HasRule => Kind is not (FaceKind.Periodic or FaceKind.Outflow);

    /// <summary>A face with a program's own rule.</summary>
    public static Face Custom(FaceRule rule) =>
        new(FaceKind.Custom, rule: rule ?? throw new ArgumentNullException(nameof(rule)));

    /// <summary>This face with a constant value of a conserved moment.</summary>
    public Face With(string moment, double value) => With(moment, new FaceValue((_, _) => value));

    /// <summary>This face with a conserved moment that varies along it, and is steady.</summary>
    public Face With(string moment, Func<Point, double> value) =>
        With(moment, new FaceValue((point, _) => value(point)) { VariesAlongFace = true });

    /// <summary>This face with a conserved moment that varies along it and in time.</summary>
    public Face With(string moment, Func<Point, double, double> value) =>
        With(moment, new FaceValue(value) { VariesAlongFace = true, ProfileVariesInTime = true });

    /// <summary>This face with a conserved moment that is one value all along it, times a factor in time.</summary>
    public Face With(string moment, double value, Func<double, double> factor) =>
        With(moment, new FaceValue((_, _) => value) { Factor = factor });

    /// <summary>This face with a conserved moment that is a steady profile times a factor in time.</summary>
    /// <remarks>Unlike a function of the point and the time, the profile is not evaluated at every step.</remarks>
    public Face With(string moment, Func<Point, double> profile, Func<double, double> factor) =>
        With(moment, new FaceValue((point, _) => profile(point)) { VariesAlongFace = true, Factor = factor });

    private Face With(string moment, FaceValue value) =>
        new(Kind, new Dictionary<string, FaceValue>(Values) { [moment] = value }, Rule);
}

/// <summary>In rising precedence: at a corner, a population that crosses two faces obeys the later kind.</summary>
internal enum FaceKind
{
    Periodic,
    Outflow,
    Slip,
    Pressure,
    Fixed,
    Custom,
    Inlet,
    Wall,
}
