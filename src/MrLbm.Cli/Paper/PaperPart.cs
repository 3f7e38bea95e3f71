namespace MrLbm.Cli;

/// <summary>One study of <c>mrlbm paper</c>.</summary>
/// <param name="Name">Its folder, and its name for <c>--only</c>.</param>
/// <param name="Example">The case.</param>
/// <param name="Vary">As <c>--vary</c> takes them.</param>
internal sealed record PaperPart(string Name, string Example, params string[] Vary)
{
    private const string Epsilons = "mesh.epsilon=1e-2,1e-3,1e-4,1e-5,1e-6,1e-7,1e-8,1e-9,1e-10,1e-11,1e-12";
    private const string FewEpsilons = "mesh.epsilon=1e-2,1e-3,1e-4,1e-5";
    private const string Rates = "parameters.s=0.75,1,1.25,1.5,1.75";

    /// <summary>The paper's studies, and then those beyond it.</summary>
    public static IReadOnlyList<PaperPart> All { get; } =
    [
        .. Tests("", []),
        new("collisions", "paper/test-5", "mesh.collision=leaves,reconstructed", Epsilons),
        .. Tests("-stencil-2", ["mesh.stencil=2"]),
        new("dam-break-d1q3", "paper/dam-break-d1q3", Rates, Epsilons),

        // Above 1.6 the reference scheme is not stable.
        new("dam-break-d1q5", "paper/dam-break-d1q5", "parameters.s=0.75,1,1.25,1.5,1.6", Epsilons)
        {
            Picture = ["time.steps=300"],
        },

        // These examples serve users first, so what the tables depend on is set here.
        new("sod", "sod", Rates, Epsilons)
        {
            Settings = ["mesh.epsilon=1e-4"],
            Picture = ["time.steps=600", "mesh.epsilon=1e-3"],
        },
        new("heat", "heat", "mesh.max_level=6,7,8", "mesh.epsilon=1e-3,1e-4,1e-5,1e-6,1e-7,1e-8")
        {
            Settings = ["mesh.epsilon=1e-6"],
        },
        new("lax-liu-3", "lax-liu-3", FewEpsilons) { Settings = ["mesh.epsilon=1e-3", "parameters.s_rho=1.9"] },
        new("lax-liu-12", "lax-liu-12", FewEpsilons) { Settings = ["mesh.epsilon=1e-3"] },
        new("blast-3d", "blast-3d", "mesh.epsilon=1e-2,1e-3,1e-4") { Settings = ["mesh.epsilon=1e-3"] },
    ];

    /// <summary>What differs from the example in every run.</summary>
    public IReadOnlyList<string> Settings { get; init; } = [];

    /// <summary>What differs besides in the run that is drawn, so that it is the one of the paper's figure.</summary>
    public IReadOnlyList<string> Picture { get; init; } = [];

    private static IEnumerable<PaperPart> Tests(string suffix, string[] settings) => Enumerable.Range(1, 5)
        .Select(test => new PaperPart($"test-{test}{suffix}", $"paper/test-{test}", Rates, Epsilons)
        {
            Settings = settings,
        });
}
