using MrLbm.Generator.Checking;
using MrLbm.Generator.Lowering;
using static MrLbm.Generator.Emitting.CodeWriter;

namespace MrLbm.Generator.Emitting;

/// <summary>Writes the struct that implements <c>IKernels</c>.</summary>
internal sealed class KernelsEmitter(CodeWriter code, SchemeModel model, LoweredKernels kernels)
{
    private const int RowLength = 8;
    private const string Optimized = "[MethodImpl(MethodImplOptions.AggressiveOptimization)]";
    private const string OfParameters = "(ReadOnlySpan<double> parameters, double dx)";
    private const string IsReal = "where TReal : unmanaged, IFloatingPointIeee754<TReal>";

    private readonly SortedSet<(string Vector, Operation Function)> laneFunctions = [];
    private readonly ConstantTable constants = new();

    public static string Velocity(LatticePopulation w) => $"{Number(w.X)}, {Number(w.Y)}, {Number(w.Z)}";

    public void Write() => code.Block("file readonly struct SchemeKernels : IKernels", () =>
    {
        var populations = ("populations", model.Lattice.Populations.Count);
        var conserved = ("conserved", model.Conserved.Count);
        code.Line("// Below, fh is population h, <P> is the moment of P, and k holds the Constants.");
        code.Line("// In single precision, a collision's variables count from their origins: see KernelMath.");
        WriteCollide(512);
        WriteCollide(256);
        WriteCollide(128);
        WriteStream();
        WriteRows("Equilibrium", kernels.Equilibrium, conserved, populations);
        WriteRows("Initialize", kernels.Initialize, conserved, populations);
        WriteRows("Moments", kernels.Moments, populations, conserved);
        WriteRows("Definitions", kernels.Definitions, conserved, ("fields", model.Fields.Count()));
        WriteFacts();
        WriteConstants();
        foreach (var (vector, function) in laneFunctions)
            WriteLaneFunction(vector, function);
    });

    private void WriteCollide(int bits)
    {
        if (kernels.WithoutSources is not var (size, plain))
        {
            WriteCollide($"public static void Collide{bits}", bits, kernels.Collide);
            return;
        }

        WriteCollide($"public static void Collide{bits}", bits, plain, $$"""
            if (k.C{{size}}.ToScalar() != TReal.Zero)
            {
                CollideWithSources{{bits}}(cells, ref constants);
                return;
            }

            """);
        WriteCollide($"private static void CollideWithSources{bits}", bits, kernels.Collide);
    }

    private void WriteCollide(string method, int bits, Kernel kernel, params string[] preface)
    {
        var (vector, origins) = ($"Vector{bits}<TReal>", kernels.OriginsOf(kernel));
        var header = $"""

            // Per cell: {kernel.Operations}.
            {Optimized}
            {method}<TReal, TCells>(TCells cells, ref {vector} constants)
                {IsReal} where TCells : struct, ICells<{vector}>
            """;
        code.Block(header, () =>
        {
            code.Line($"ref var k = ref Unsafe.As<{vector}, Constants<{vector}>>(ref constants);");
            code.Lines(preface);
            var dialect = new VectorDialect($"Vector{bits}", Load, Store, constants, laneFunctions);
            code.Block("while (cells.MoveNext())", () => Write(kernel, dialect, origins));
        });

        string Load(int h) => $"cells.Load({h}, {Velocity(model.Lattice.Populations[h])})";

        static string Store(int h, string value) => $"cells.Store({h}, {value});";
    }

    private void WriteStream() => code.Block(
        $"\n{Optimized}\npublic static void Stream<TMover>(TMover mover) where TMover : struct, IMover",
        () => code.Lines(model.Lattice.Populations.Select((w, h) => $"mover.Move({h}, {Velocity(w)});")));

    // Without a kernel of its own, the method is the same as Equilibrium.
    private void WriteRows(string name, Kernel? kernel, (string Name, int Count) from, (string Name, int Count) to)
    {
        var (input, output) = (RowLength * from.Count, RowLength * to.Count);
        var arguments = $"ReadOnlySpan<double> constants, ReadOnlySpan<double> {from.Name}, Span<double> {to.Name}";
        var loops = $"""
            for (var row = 0; row < {from.Name}.Length / {input}; row++)
            for (var lane = 0; lane < {RowLength}; lane += Vector<double>.Count)
            """;
        code.Block($"\n{Optimized}\npublic static void {name}({arguments})", () =>
        {
            if (kernel is null)
            {
                code.Line("Equilibrium(constants, conserved, populations);");
            }
            else if (output > 0)
            {
                code.Line("ref readonly var k = ref MemoryMarshal.Cast<double, Constants<double>>(constants)[0];");
                code.Block(loops, () =>
                {
                    code.Line($"ref readonly var input = ref {from.Name}.Slice(row * {input}, {input})[lane];");
                    code.Line($"ref var output = ref {to.Name}.Slice(row * {output}, {output})[lane];");
                    Write(kernel, new VectorDialect("Vector", Load, Store, constants, laneFunctions));
                });
            }
        });

        static string Load(int component) => $"Vector.LoadUnsafe(in input, {RowLength * component})";

        static string Store(int component, string value) =>
            $"Vector.StoreUnsafe({value}, ref output, {RowLength * component});";
    }

    private void WriteFacts()
    {
        code.Block($"\npublic static double?[] Rates{OfParameters}", () =>
        {
            code.Line($"var rates = new double?[{model.Relaxed.Count}];");
            WriteScalar(kernels.Rates, (i, value) => $"rates[{i}] = {value};");
            code.Line("return rates;");
        });
        code.Block($"\npublic static double[] ConservedRows{OfParameters}", () =>
        {
            code.Line($"var entries = new double[{model.Conserved.Count * model.Lattice.Populations.Count}];");
            WriteScalar(kernels.ConservedRows, (i, value) => $"entries[{i}] = {value};");
            code.Line("return entries;");
        });
        code.Block($"\npublic static bool IsSingular{OfParameters}", () =>
        {
            WriteScalar(kernels.Regularity, (_, value) => $"if ({value} == 0) return true;");
            code.Line("return false;");
        });
    }

    private void WriteConstants()
    {
        const string Open = "ref var k = ref Unsafe.As<double, Constants<double>>(ref constants[0]);";

        // A scheme without constants still gets one value, so that there is a first to refer to.
        var count = Math.Max(kernels.Constants.Count + constants.Derived.Count + constants.Origins.Count, 1);
        code.Block($"\npublic static double[] Prepare{OfParameters}", () =>
        {
            code.Line($"var constants = new double[{count}];");
            code.Line(Open);
            WriteScalar(kernels.Prepare, (i, value) => $"k.C{i} = {value};");
            code.Lines(constants.Derived.Select(each => $"k.{each.Field} = {each.Formula};"));
            code.Line("return constants;");
        });
        code.Block("\npublic static void SetOrigins(Span<double> constants, ReadOnlySpan<double> rest)", () =>
        {
            code.Line(Open);
            var dialect = new ScalarDialect(h => $"rest[{h}]", (i, value) => $"k.Origin{i} = {value};");
            Write(Scheduler.Schedule(constants.Origins, mostOperations: int.MaxValue), dialect);
            code.Lines(constants.Remainders.Select(field => $"{field} = 0;"));
        });
        code.Block("\n// What is the same in all cells.\nprivate struct Constants<T>", () =>
        {
            code.Lines(kernels.Constants.Select((value, i) => $"public T C{i}; // {value}"));
            code.Lines(constants.Derived.Select(each => $"public T {each.Field};"));
            code.Lines(constants.Origins.Select((_, i) => $"public T Origin{i};"));
        });
    }

    private void WriteLaneFunction(string vector, Operation function)
    {
        var (name, type) = (VectorDialect.NameOf(function), $"{vector}<TReal>");
        var (second, argument) =
            function == Operation.Power ? ($", {type} y", ", double.CreateTruncating(y[i])") : ("", "");
        code.Line($$"""

            // Lane by lane, so that no result depends on its neighbours or on the width.
            private static {{type}} {{name}}<TReal>({{type}} x{{second}})
                {{IsReal}}
            {
                Span<TReal> lanes = stackalloc TReal[{{type}}.Count];
                for (var i = 0; i < lanes.Length; i++)
                    lanes[i] = TReal.CreateTruncating(Math.{{name}}(double.CreateTruncating(x[i]){{argument}}));
                return {{vector}}.LoadUnsafe(ref lanes[0]);
            }
            """);
    }

    /// <summary>A kernel whose inputs are the parameters, and then dx.</summary>
    private void WriteScalar(Kernel kernel, Func<int, string, string> store) =>
        Write(kernel, new ScalarDialect(i => i < model.Parameters.Count ? $"parameters[{i}]" : "dx", store));

    private void Write(Kernel kernel, IDialect dialect, Origins? origins = null) =>
        new KernelWriter(code, dialect, constants, origins).Write(kernel);
}
