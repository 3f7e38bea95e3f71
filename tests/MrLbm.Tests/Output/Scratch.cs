using MrLbm.Schemes;

namespace MrLbm.Tests.Output;

/// <summary>A folder for one test, and a small flow to run in it.</summary>
internal sealed class Scratch : IDisposable
{
    public static readonly NavierStokesD2Q9 Fluid = new() { Lambda = 10, Nu = 0.05 };

    public static readonly Setup Channel = new(
        new(2, 4) { Epsilon = 1e-3 },
        new(0, 2, Face.Inlet.With("qx", (p, t) => Math.Min(1, 10 * t) * p.Y * (1 - p.Y)), Face.Pressure.With("rho", 1)),
        new(0, 1, Face.Wall))
    {
        Obstacles = [new("post", point => double.Hypot(point.X - 0.6, point.Y - 0.45) - 0.16)],
        Threads = 1,
    };

    private readonly string root = Directory.CreateTempSubdirectory("mrlbm").FullName;

    public List<string> Warnings { get; } = [];

    public static Simulation Start(Setup? setup = null) => Simulation.Start(Fluid, setup ?? Channel, _ => new(1, 0, 0));

    public string PathOf(string name) => Path.Combine(root, name);

    public OutputFolder Open(string name = "out", Func<FileStream, Stream>? disk = null) =>
        new(PathOf(name)) { Warn = Warnings.Add, Disk = disk ?? (stream => stream) };

    public string[] Names(string folder = "out", string pattern = "*") =>
        [.. Directory.GetFiles(PathOf(folder), pattern).Select(path => Path.GetFileName(path)).Order()];

    public void Dispose() => Directory.Delete(root, recursive: true);
}

/// <summary>Does something at every multiple of a number of steps, and at the end.</summary>
internal sealed class Every(long steps, Action<Simulation> act) : Observer
{
    protected internal override long NextStep(RunContext run, long first) => RunContext.RoundUp(first, steps);

    protected internal override void Observe(RunContext run) => act(run.Simulation);
}

internal sealed class Watcher(Action<RunProgress> report) : IProgress<RunProgress>
{
    public void Report(RunProgress value) => report(value);
}

/// <summary>Passes on as many bytes as there is room for, and then fails as a full disk does.</summary>
internal sealed class SmallDisk(FileStream file, Func<int, int> take) : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => true;

    public override long Length => file.Length;

    public override long Position { get => file.Position; set => file.Position = value; }

    public override void Flush() => file.Flush();

    public override int Read(byte[] buffer, int offset, int count) => file.Read(buffer, offset, count);

    public override long Seek(long offset, SeekOrigin origin) => file.Seek(offset, origin);

    public override void SetLength(long value) => file.SetLength(value);

    public override void Write(byte[] buffer, int offset, int count)
    {
        var taken = take(count);
        file.Write(buffer, offset, taken);
        if (taken < count)
            throw new IOException("No space left on device", hresult: 28);
    }
}
