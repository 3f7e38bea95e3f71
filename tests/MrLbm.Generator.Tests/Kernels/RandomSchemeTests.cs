using CsCheck;

namespace MrLbm.Generator.Tests;

public class RandomSchemeTests
{
    [Fact]
    public void KernelsEqualTheDirectEvaluation()
    {
        var random = new PCG(1, 2026);
        var schemes = new RandomSchemes(random);
        foreach (var scheme in Harness.LoadSchemes([.. Enumerable.Range(0, 40).Select(_ => schemes.Attributes())]))
        {
            // The oracle inverts a Vandermonde matrix in floating point, and differentiates by differences.
            var state = Gen.Double[0.5, 1.5].Array[scheme.Info.Conserved.Count].Generate(random, null, out _);
            scheme.Dx = 1e-3;
            Assert.False(scheme.IsSingular());
            Agreement.AssertKernels(scheme, state, tolerance: 1e-10);
        }
    }
}
