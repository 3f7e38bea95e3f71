using System.Numerics;
using System.Reflection;
using System.Text.RegularExpressions;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace MrLbm.Generator.Tests;

public class BuiltInSchemeTests
{
    private static readonly string[] Names = Array.ConvertAll(
        Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "schemes")), path => Path.GetFileName(path)[..^3]);

    private static readonly Lazy<Assembly> Schemes = new(() => Harness.Load(Names.Select(SourceOf)));

    public static TheoryData<string> All => [.. Names];

    [Theory]
    [MemberData(nameof(All))]
    public Task GeneratedCodeMatchesItsSnapshot(string name)
    {
        // The narrower collisions repeat the widest, and give the same bits, so only the 1D snapshots show them.
        const string Narrower = @"^ +// Per cell.*\n.*\n.* Collide\w*(256|128)[<(](?s:.*?)^ {8}\}\n\n";
        var code = Harness.Generate(SourceOf(name));
        if (!name.Contains("D1", StringComparison.Ordinal))
            code = Regex.Replace(code, Narrower, "", RegexOptions.Multiline);
        return Verify(code, "cs").UseDirectory("Snapshots").UseFileName(name);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void DeclaresItsFluxAndIsInTheManual(string name)
    {
        var scheme = Load(name);
        Assert.All(scheme.Type.GetCustomAttributes<ConservedAttribute>(), moment => Assert.NotNull(moment.Flux));
        Assert.Contains($"`{scheme.Info.Name}`", Harness.Read("docs", "schemes.md"), StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void KernelsEqualTheDirectEvaluationAtAnyLatticeVelocity(string name)
    {
        var scheme = Load(name);
        Agreement.AssertKernels(scheme, StateOf(scheme, wave: -1));
        foreach (var lambda in (double[])[1e-3, 2, 1000])
        {
            scheme["lambda"] = lambda;
            foreach (var force in scheme.Info.Parameters.Where(each => each.Name is "g" or "gx" or "gy" or "gz"))
                scheme[force.Name] = 0.1 * lambda * lambda;
            Agreement.AssertKernels(scheme, StateOf(scheme, wave: 1));
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void FloatsKeepTheDigitsOfAFaintFlow(string name)
    {
        const double Faint = 1e-8;
        var scheme = Load(name);
        scheme["lambda"] = 3;
        foreach (var force in scheme.Info.Parameters.Where(each => each.Name is "g" or "gx" or "gy" or "gz"))
            scheme[force.Name] = name.Contains("ShallowWater", StringComparison.Ordinal) ? 1 : Faint;
        var rest = Agreement.RestNear(scheme, StateOf(scheme, wave: 1), share: 1);
        double[] distances = [.. rest.Select((_, h) => Faint * Math.Sin(1 + h * h))];

        var exact = scheme.Collide([.. rest.Zip(distances, (origin, f) => origin + f)]);
        Agreement.AssertClose(
            [.. exact.Zip(rest, (f, origin) => f - origin)], scheme.CollideFloats(distances, rest), 1e-5);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void DefaultsAmplifyNoWave(string name)
    {
        // A source may grow a wave by O(dt), so the step is made small where there is one.
        const double Nudge = 1e-7;
        var scheme = Load(name);
        scheme.Dx = name.Contains("Gravity", StringComparison.Ordinal) ? 1e-9 : 1.0 / 64;
        var rest = scheme.Equilibrium(StateOf(scheme, wave: 0));
        var jacobian = CreateMatrix.DenseOfColumns(rest.Select((_, h) =>
            Nudged(h, Nudge).Zip(Nudged(h, -Nudge), (above, below) => (Complex)((above - below) / (2 * Nudge)))));

        var waves = Gen.Double[-Math.PI, Math.PI].Array[3].Array[20].Generate(new PCG(1, 4), null, out _);
        Assert.All(waves, k =>
        {
            var shifts = scheme.Info.Populations.Select(w => Complex.Exp(new(0, k[0] * w.X + k[1] * w.Y + k[2] * w.Z)));
            var step = CreateMatrix.DenseOfDiagonalArray([.. shifts]) * jacobian;
            Assert.InRange(step.Evd().EigenValues.Max(Complex.Abs), 0, 1 + 1e-6);
        });

        double[] Nudged(int population, double by) =>
            scheme.Collide([.. rest.Select((f, h) => h == population ? f + by : f)]);
    }

    [Theory]
    [InlineData("HeatD1Q3", "kappa", 0)]
    [InlineData("HeatD2Q5", "kappa", 0)]
    [InlineData("NavierStokesD2Q9", "nu", 2)]
    [InlineData("NavierStokesD3Q19", "nu", 2)]
    [InlineData("NavierStokesD3Q27", "nu", 3)]
    [InlineData("NavierStokesCentralD2Q9", "nu", 2)]
    [InlineData("NavierStokesCentralD3Q27", "nu", 3)]
    [InlineData("NavierStokesCumulantD3Q27", "nu", 2)]
    [InlineData("NavierStokesSmagorinskyD2Q9", "nu", 2)]
    public void AWaveDecaysAtThePhysicalDiffusivity(string name, string parameter, int moment)
    {
        const int Cells = 32, Steps = 100;
        const double Diffusivity = 0.02, Amplitude = 1e-6;
        var scheme = Load(name);
        (scheme["lambda"], scheme[parameter], scheme.Dx) = (4, Diffusivity, 1.0 / Cells);
        var start = Enumerable.Range(0, Cells).Select(i => scheme.Info.Conserved.Select((each, k) =>
            k == moment ? Amplitude * Math.Cos(2 * Math.PI * i / Cells) : each.Name == "rho" ? 1 : 0).ToArray());

        var decay = -Math.Log(scheme.RunLine(start, Steps)[0][moment] / Amplitude);
        Assert.InRange(decay / (4 * Math.PI * Math.PI * Steps * scheme.Dx / 4), 0.99 * Diffusivity, 1.01 * Diffusivity);
    }

    [Theory]
    [InlineData("NavierStokesSmagorinskyD2Q9")]
    [InlineData("NavierStokesSmagorinskyD3Q19")]
    [InlineData("NavierStokesSmagorinskyD3Q27")]
    public void SmagorinskyAddsTheEddyViscosityOfTheShear(string name)
    {
        // On v = A cos(k x), the viscosity (cs dx)^2 |dv/dx| takes (cs dx)^2 (A k)^3 4 / (3 pi) of energy per time.
        const int Cells = 32, Steps = 60;
        const double Amplitude = 0.2, Cs = 1, Lambda = 4, K = 2 * Math.PI;
        var added = EnergyAfter(0) - EnergyAfter(Cs);
        var expected =
            Math.Pow(Cs / Cells, 2) * Math.Pow(Amplitude * K, 3) * 4 / (3 * Math.PI) * Steps / Cells / Lambda;
        Assert.InRange(added / expected, 0.9, 1.05);

        double EnergyAfter(double cs)
        {
            var scheme = Load(name);
            (scheme["lambda"], scheme["nu"], scheme["cs"], scheme.Dx) = (Lambda, 1e-3, cs, 1.0 / Cells);
            var start = Enumerable.Range(0, Cells).Select(i =>
                ((double[])[1, 0, Amplitude * Math.Cos(K * i / Cells), 0])[..scheme.Info.Conserved.Count]);
            return scheme.RunLine(start, Steps).Average(cell => cell[2] * cell[2] / 2);
        }
    }

    private static string SourceOf(string name) => Harness.Read("schemes", name + ".cs");

    private static LoadedScheme Load(string name) => LoadedScheme.Of(Schemes.Value.GetType("MrLbm.Schemes." + name)!);

    private static double[] StateOf(LoadedScheme scheme, double wave) => [.. scheme.Info.Conserved.Select((moment, k) =>
        (1 + 0.02 * wave) * moment switch
        {
            { Axis: not null } => 0.02 * k * scheme["lambda"],
            { Name: "E" } => 0.1 * scheme["lambda"] * scheme["lambda"],
            { Name: "u" } => 0.5 * scheme["lambda"],
            { Name: ['s', 'l', 'o', 'p', 'e', ..] } => wave / 10,
            _ => 1,
        })];
}
