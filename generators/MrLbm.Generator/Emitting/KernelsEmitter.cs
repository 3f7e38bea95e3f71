using MrLbm.Generator.Checking;
using MrLbm.Generator.Lowering;
using static MrLbm.Generator.Emitting.CodeWriter;

namespace MrLbm.Generator.Emitting;

/// <summary>Writes the struct that implements <c>IKernels</c>.</summary>
internal sealed class KernelsEmitter(CodeWriter code, SchemeModel model, SchemeKernels kernels)
{
    private const string Optimized = "[MethodImpl(MethodImplOptions.AggressiveOptimization)]";
    private const string OfParameters = "(ReadOnlySpan<double> parameters, double dx)";

    private readonly SortedSet<(string Vector, Operation Function)> laneFunctions = [];

    public static string Velocity(LatticePopulation w) => $"{Number(w.X)}, {Number(w.Y)}, {Number(w.Z)}";

    public void Write() => code.Block("file readonly struct SchemeKernels : IKernels", () =>
    {
        var (populations, conserved) = (("populations", model.Lattice.Populations.Count), ("conserved", model.Conserved.Count));
        WritePrepare();
        WriteCollide(512);
        WriteCollide(256);
        WriteCollide(128);
        WriteStream();
        WriteRows("Equilibrium", kernels.Equilibrium, conserved, populations);
        if (kernels.Initialize is { } initialize)
            WriteRows("Initialize", initialize, conserved, populations);
        else
            code.Line($"\n{Signature("Initialize", "conserved", "populations")} =>\n    Equilibrium(constants, conserved, populations);");
        WriteRows("Moments", kernels.Moments, populations, conserved);
        WriteRows("Definitions", kernels.Definitions, conserved, ("fields", model.Fields.Count()));
        WriteChecks();
        foreach (var (vector, function) in laneFunctions)
            WriteLaneFunction(vector, function);
    });

    private static string Signature(string name, string input, string output) =>
        $"public static void {name}(ReadOnlySpan<double> constants, ReadOnlySpan<double> {input}, Span<double> {output})";

    private void WritePrepare()
    {
        // A scheme without constants still gets one, so that there is a first value to refer to.
        var count = Math.Max(kernels.Constants.Count, 1);
        code.Line("// What depends on the parameters alone.");
        code.Block("private struct Constants", () => code.Lines(kernels.Constants.Select((value, i) => $"public double C{i}; // {value}")));
        code.Block($"\npublic static double[] Prepare{OfParameters}", () =>
        {
            code.Line($"var constants = new double[{count}];");
            code.Line("ref var k = ref Unsafe.As<double, Constants>(ref constants[0]);");
            WriteScalar(kernels.Prepare, (i, value) => $"k.C{i} = {value};");
            code.Line("return constants;");
        });
    }

    private void WriteCollide(int bits)
    {
        var (vector, lanes, count) = ($"Vector{bits}", bits / 64, kernels.Collide.Operations);
        code.Line($"""

            // Per cell: {count.Additions} additions, {count.Multiplications} multiplications, {count.Divisions} divisions, {count.Others} other operations.
            {Optimized}
            """);
        code.Block($"public static void Collide{bits}(ref double cells, ref nint offsets, nint rows, nint stride, ref double constants)", () =>
        {
            code.Line("ref var k = ref Unsafe.As<double, Constants>(ref constants);");
            code.Block("for (nint row = 0; row < rows; row++)" + (lanes == 8 ? "" : $"\nfor (nint lane = 0; lane < 8; lane += {lanes})"), () =>
            {
                code.Line($"ref var at = ref Unsafe.Add(ref cells, row * stride{(lanes == 8 ? "" : " + lane")});");
                WriteVector(kernels.Collide, vector, Population, Population);
            });
        });

        static string Population(int h) => $"ref at, (nuint)Unsafe.Add(ref offsets, {h})";
    }

    private void WriteStream() => code.Block(
        "\n[MethodImpl(MethodImplOptions.AggressiveInlining)]\n"
        + "public static void Stream<TMover>(TMover mover) where TMover : struct, IMover",
        () => code.Lines(model.Lattice.Populations.Select((w, h) => $"mover.Move({h}, {Velocity(w)});")));

    private void WriteRows(string name, Kernel kernel, (string Name, int Count) input, (string Name, int Count) output) =>
        code.Block($"\n{Optimized}\n{Signature(name, input.Name, output.Name)}", () =>
        {
            if (output.Count == 0)
                return;

            code.Line($"ref var k = ref Unsafe.As<double, Constants>(ref MemoryMarshal.GetReference(constants[..{kernels.Constants.Count}]));");
            code.Block($"for (var row = 0; row < {input.Name}.Length / {8 * input.Count}; row++)\n"
                + "for (var lane = 0; lane < 8; lane += Vector<double>.Count)", () =>
            {
                code.Line($"ref readonly var input = ref {input.Name}.Slice(row * {8 * input.Count}, {8 * input.Count})[lane];");
                code.Line($"ref var output = ref {output.Name}.Slice(row * {8 * output.Count}, {8 * output.Count})[lane];");
                WriteVector(kernel, "Vector", i => $"in input, {8 * i}", i => $"ref output, {8 * i}");
            });
        });

    private void WriteChecks()
    {
        code.Block($"\npublic static double?[] Rates{OfParameters}", () =>
        {
            code.Line($"var rates = new double?[{model.Relaxed.Count}];");
            WriteScalar(kernels.Rates, (i, value) => $"rates[{i}] = {value};");
            code.Line("return rates;");
        });
        code.Block($"\npublic static bool IsSingular{OfParameters}", () =>
        {
            WriteScalar(kernels.Regularity, (_, value) => $"if ({value} == 0) return true;");
            code.Line("return false;");
        });
    }

    private void WriteLaneFunction(string vector, Operation function)
    {
        var (name, type) = (VectorDialect.NameOf(function), $"{vector}<double>");
        var (second, argument) = function == Operation.Power ? ($", {type} y", ", y[i]") : ("", "");
        code.Line($$"""

            // Lane by lane, so that no result depends on its neighbours or on the width.
            private static {{type}} {{name}}({{type}} x{{second}})
            {
                Span<double> lanes = stackalloc double[{{type}}.Count];
                for (var i = 0; i < lanes.Length; i++)
                    lanes[i] = Math.{{name}}(x[i]{{argument}});
                return {{vector}}.LoadUnsafe(ref lanes[0]);
            }
            """);
    }

    private void WriteScalar(Kernel kernel, Func<int, string, string> store) =>
        new KernelWriter(code, new ScalarDialect(model.Parameters.Count, store)).Write(kernel);

    private void WriteVector(Kernel kernel, string vector, Func<int, string> input, Func<int, string> output) =>
        new KernelWriter(code, new VectorDialect(vector, input, output, laneFunctions)).Write(kernel);
}
