using MrLbm.Declaration;
using MrLbm.Geometry;
using MrLbm.Hardware;
using MrLbm.Kernels;
using MrLbm.Mesh;

namespace MrLbm.Modelling;

/// <summary>What all parts of a simulation share, and what stays the same at every step.</summary>
internal sealed class Model
{
    /// <summary>The setup must have passed its checks.</summary>
    public Model(IScheme scheme, Setup setup, Team team)
    {
        (Info, Setup, Grid, Team) = (scheme.Describe().WithGivensAsMoments(), setup, new Grid(setup), team);
        Memory = new MemoryGuard(setup);
        Kernels = BoundKernels.Create(scheme, Grid.Dx, setup.VectorBits);
        Form = new StoredForm(Kernels, setup.Mesh.Precision, setup.VectorBits);
        Velocities = new VelocitySet(Info);
        Blocks = new BlockSet(Info);
        Ranks = setup.Ranks.ForNewSubject();
        Boxes = new BoxPartition(Grid, Ranks);
        Subdomain = new Subdomain(setup, Grid, Boxes, Velocities.Reach);
        Lambda = scheme.GetParameters()[0];
        HasSource = Kernels.HasSourceAt(SomeState());
        Solids = new Solids(Grid, setup.Obstacles, Team, Ranks);
        Givens = new GivenValues(Info, setup, point => Solids.IsEmpty || !Solids.Contains(Grid.FinestAt(point)));
    }

    /// <summary>Its conserved moments and its populations end with the <see cref="Givens"/>.</summary>
    public SchemeInfo Info { get; }

    public GivenValues Givens { get; }

    public Setup Setup { get; }

    public Grid Grid { get; }

    public Team Team { get; }

    public Communicator Ranks { get; }

    public BoxPartition Boxes { get; }

    public Subdomain Subdomain { get; }

    public MemoryGuard Memory { get; }

    public BoundKernels Kernels { get; }

    public StoredForm Form { get; }

    public VelocitySet Velocities { get; }

    public BlockSet Blocks { get; }

    public Solids Solids { get; }

    public double Lambda { get; }

    public bool HasSource { get; }

    public double Dt => Grid.Dx / Lambda;

    public int PopulationCount => Velocities.Count;

    public int MomentCount => Info.Conserved.Count;

    /// <summary>The conserved moments that a user knows as such: all but the given coefficients.</summary>
    public int UnknownCount => MomentCount - Givens.Count;

    /// <summary>The values in a row of populations.</summary>
    public int RowSize => PopulationCount * Row.Length;

    public int PopulationOf(int given) => PopulationCount - Givens.Count + given;

    /// <summary>Conserved moments that have no special proportions, to probe the scheme with.</summary>
    public double[] SomeState() =>
        [.. Info.Conserved.Select((moment, index) => (moment.Axis is null ? 1 : 0.03) * (1.1 + 0.37 * index))];

    /// <summary>One of something for each worker of the team.</summary>
    public T[] PerWorker<T>(Func<T> create) => [.. Enumerable.Range(0, Team.Size).Select(_ => create())];
}
