// How the tolerance trades cells for accuracy: a plateau under the Burgers equation, against the uniform mesh.
using Library;
using MrLbm;

// Left to itself, so small a run would step on the uniform lattice, which is quicker here.
var mesh = new MeshOptions(MinLevel: 2, MaxLevel: 10) { Adapt = Adapt.EveryStep };
using var reference = Run(mesh.ToUniform());
Console.WriteLine($"uniform: {reference.LeafCount} cells, error {ErrorOf(reference):0.00e0}");

foreach (var tolerance in new[] { 1e-2, 1e-3, 1e-4, 1e-5 })
{
    using var adaptive = Run(mesh with { Tolerance = tolerance });
    var perturbation = Errors.Between(adaptive, reference)[0];
    Console.WriteLine($"tolerance {tolerance:0e0}: {adaptive.LeafCount} leaves, error {ErrorOf(adaptive):0.00e0}, "
        + $"{perturbation:0.00e0} from the uniform run");
}

static Simulation<Burgers.State> Run(MeshOptions mesh)
{
    var setup = new Setup(mesh, X: new Axis(-3, 3, Face.Outflow));
    var simulation = Simulation.Start(new Burgers { S = 1.5 }, setup, point => Exact(point.X, 0));
    simulation.Step(simulation.StepsUntil(0.7));
    return simulation;
}

static double ErrorOf(Simulation<Burgers.State> simulation) =>
    simulation.ErrorAgainst(point => Exact(point.X, simulation.Time)).U;

// The left edge spreads into a fan, and the right edge is a shock of speed 1/2.
static Burgers.State Exact(double x, double t) =>
    new(U: x < -0.5 || x > 0.5 + t / 2 ? 0 : x < -0.5 + t ? (x + 0.5) / t : 1);
