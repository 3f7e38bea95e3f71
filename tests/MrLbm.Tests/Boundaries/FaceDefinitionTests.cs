using MrLbm.Tests.Dense;

namespace MrLbm.Tests.Boundaries;

/// <summary>
/// A rule acts as if on the reconstruction along its whole face, and keeps finest cells where it acts on the flow.
/// </summary>
public sealed class FaceDefinitionTests
{
    [Fact]
    public void FacesFollowTheDenseDefinition() => RandomCase.Check(60, seed =>
    {
        var problem = RandomCase.WithFaces(seed, cells: 3000);
        if (seed % 6 == 0)
            problem.Setup = problem.Setup with { Mesh = problem.Setup.Mesh.ToUniform() };
        var dense = problem.StartDense();
        using var simulation = problem.Start<FaceDefinitionTests>();
        for (var step = 0; step < 4; step++)
        {
            dense.Step();
            simulation.Step();
            simulation.AssertEquals(dense);
        }
    });

    [Fact]
    public void ASavedStateGoesOnWithTheSameBits() => RandomCase.Check(15, seed =>
    {
        using var original = RandomCase.WithFaces(seed, cells: 3000).Start<FaceDefinitionTests>();
        original.Step(seed % 4);
        using var resumed = original.SaveAndRestore();
        original.Step(4);
        Outcome.AssertClose(original.Finest(), resumed.FinestAfter(4), 0);
    });
}
