namespace BayesTucker.IO.Binary;

/// <summary>
/// Checks for cancellation at each read and write, so that no format has to. It never closes the stream beneath.
/// </summary>
internal class CancellableStream(Stream inner, CancellationToken cancellation) : Stream
{
    private const int Step = 1 << 24;

    public override bool CanRead => inner.CanRead;

    public override bool CanSeek => inner.CanSeek;

    public override bool CanWrite => inner.CanWrite;

    public override long Length => inner.Length;

    public override long Position { get => inner.Position; set => inner.Position = value; }

    public override int Read(Span<byte> buffer)
    {
        cancellation.ThrowIfCancellationRequested();
        return inner.Read(buffer[..Math.Min(Step, buffer.Length)]);
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        for (; !buffer.IsEmpty; buffer = buffer[Math.Min(Step, buffer.Length)..])
        {
            cancellation.ThrowIfCancellationRequested();
            inner.Write(buffer[..Math.Min(Step, buffer.Length)]);
        }
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush() => inner.Flush();

    public override long Seek(long offset, SeekOrigin origin) => inner.Seek(offset, origin);

    public override void SetLength(long value) => inner.SetLength(value);
}
