using MrLbm.Generator.Checking;
using MrLbm.Generator.Diagnostics;
using MrLbm.Generator.Emitting;
using MrLbm.Generator.Lowering;
using MrLbm.Generator.Reading;

namespace MrLbm.Generator;

/// <summary>The C# of a scheme, or null if one of its faults is an error.</summary>
internal sealed record CompiledScheme(SchemeDeclaration Declaration, string? Source, EquatableArray<Fault> Faults);

/// <summary>A valid scheme: its exact model, and its kernels with their counts of operations.</summary>
internal sealed record AnalysedScheme(SchemeModel Model, LoweredKernels Kernels);

/// <summary>The stages after reading: check, lower, emit.</summary>
internal static class SchemeCompiler
{
    public static CompiledScheme Compile(SchemeDeclaration declaration, CancellationToken cancellation)
    {
        var faults = new FaultList();
        var source = Analyse(declaration, faults, cancellation) is { } scheme
            ? SchemeEmitter.Emit(declaration, scheme.Model, scheme.Kernels)
            : null;
        return new CompiledScheme(declaration, source, new(faults.All));
    }

    /// <summary>The checked scheme, or null with an error in <paramref name="faults"/>.</summary>
    public static AnalysedScheme? Analyse(
        SchemeDeclaration declaration, FaultList faults, CancellationToken cancellation = default)
    {
        return faults.Attempt(FaultSite.Type, () =>
            new SchemeChecker(declaration, new Symbolics(cancellation), faults).Check() is { } model
                ? new AnalysedScheme(model, LoweredKernels.Lower(model))
                : null);
    }
}
