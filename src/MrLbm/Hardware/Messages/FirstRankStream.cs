namespace MrLbm.Hardware;

/// <summary>Lets all ranks read a stream that only the first has. All must read and seek alike.</summary>
internal sealed class FirstRankStream : Stream
{
    private const int ChunkBytes = 1 << 20;

    private readonly Communicator ranks;
    private readonly Stream source;
    private readonly byte[] chunk = new byte[ChunkBytes];
    private long chunkStart;
    private int chunkLength;

    private FirstRankStream(Communicator ranks, Stream source)
    {
        (this.ranks, this.source) = (ranks, source);
        Length = ranks.FromFirst(() => source.Length);
    }

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length { get; }

    public override long Position { get; set; }

    /// <param name="ranks">All of them call this.</param>
    /// <param name="open">Is called on the first alone. Its stream must be able to seek.</param>
    public static Stream Open(Communicator ranks, Func<Stream> open) =>
        ranks.IsAlone ? open() : new FirstRankStream(ranks, ranks.Together(() => ranks.IsFirst ? open() : Null));

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        if (Position >= Length || buffer.IsEmpty)
            return 0;
        if (Position < chunkStart || Position >= chunkStart + chunkLength)
            Fetch();
        var count = (int)Math.Min(buffer.Length, chunkStart + chunkLength - Position);
        chunk.AsSpan((int)(Position - chunkStart), count).CopyTo(buffer);
        Position += count;
        return count;
    }

    public override int ReadByte()
    {
        Span<byte> one = [0];
        return Read(one) == 0 ? -1 : one[0];
    }

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + (origin == SeekOrigin.Begin ? 0 : origin == SeekOrigin.Current ? Position : Length);

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        source.Dispose();
        base.Dispose(disposing);
    }

    private void Fetch()
    {
        (chunkStart, chunkLength) = (Position, 0);
        var length = (int)Math.Min(ChunkBytes, Length - Position);
        ranks.Together(() =>
        {
            source.Position = Position;
            source.ReadExactly(chunk, 0, ranks.IsFirst ? length : 0);
        }, argument: Position);
        ranks.Messenger.Broadcast(chunk.AsSpan(0, length), 0);
        chunkLength = length;
    }
}
