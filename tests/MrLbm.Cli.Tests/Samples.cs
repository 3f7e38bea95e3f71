namespace MrLbm.Cli.Tests;

/// <summary>Small cases. Tests of messages rely on their line numbers.</summary>
internal static class Samples
{
    public const string Box = """
        scheme = "burgers-d1q2"
        [parameters]
        lambda = 1
        [domain]
        x = [-1, 1]
        [mesh]
        min_level = 2
        max_level = 6
        epsilon = 1e-3
        [boundary]
        x = "outflow"
        [initial]
        u = "if(abs(x) <= 0.25, 1, 0)"
        [time]
        end = 0.25

        """;

    public const string Channel = """
        scheme = "navier-stokes-d2q9"
        [parameters]
        lambda = 10
        nu = 0.05
        [domain]
        x = [0, 2]
        y = [0, 1]
        [mesh]
        min_level = 2
        max_level = 4
        [boundary]
        x_min = { type = "inlet", qx = "min(1, 10 * t) * y * (1 - y)" }
        x_max = { type = "pressure", rho = 1 }
        y = "wall"
        [[obstacle]]
        name = "post"
        shape = "sqrt((x - 0.6)^2 + (y - 0.5)^2) - 0.16"
        [[probe]]
        name = "wake"
        at = [1.2, 0.25]
        [initial]
        rho = 1
        qx = 0
        qy = 0
        [time]
        steps = 60

        """;

    /// <summary>With c = lambda, the state moves by exactly one cell a step.</summary>
    public const string ShiftScheme = """
        using MrLbm;

        [Scheme("shift")]
        [Velocities("1, -1")]
        [Parameter("c", 1)]
        [Conserved("u", "1")]
        [Relaxed("X", "c * u", "1")]
        public readonly partial struct Shift;

        """;

    public static string Shift { get; } = Box.Replace("burgers-d1q2", "Shift.cs");

    /// <summary>The arguments that apply these settings.</summary>
    public static string[] Set(params string[] settings) => [.. settings.SelectMany(text => new[] { "--set", text })];
}
