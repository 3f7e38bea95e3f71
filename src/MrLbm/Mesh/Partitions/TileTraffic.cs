using MrLbm.Hardware;

namespace MrLbm.Mesh;

/// <summary>Sends whole tiles once, from buffer to buffer. Both ends list them in the same order.</summary>
internal sealed unsafe class TileTraffic(Communicator ranks, int tileBytes)
{
    private readonly Traffic<nint> traffic = new(ranks);
    private readonly Copier<nint> pack = (tile, message) => Pack((byte*)tile, message);
    private readonly Copier<nint> unpack = (tile, message) => Unpack(message, (byte*)tile);

    /// <summary>The numbers of a message that hold some bytes.</summary>
    public static int LengthOf(int bytes) => (bytes + sizeof(double) - 1) / sizeof(double);

    public static void Pack(byte* tile, Span<double> message) => new Span<double>(tile, message.Length).CopyTo(message);

    public static void Unpack(Span<double> message, byte* tile) => message.CopyTo(new(tile, message.Length));

    public void Send(int rank, byte* tile) => traffic.Send(rank, (nint)tile, LengthOf(tileBytes));

    public void Receive(int rank, byte* tile) => traffic.Receive(rank, (nint)tile, LengthOf(tileBytes));

    /// <summary>All ranks call it.</summary>
    public void Run()
    {
        ranks.Agree();
        traffic.Run(pack, unpack);
    }
}
