namespace BayesTucker.IO.Binary;

/// <summary>A caller's stream as the destination of a file's bytes.</summary>
internal static class OutputStream
{
    /// <summary>
    /// The bytes are made in memory first. So they are those of a file wherever the stream stands and whether or not it seeks,
    /// and a refusal or a cancellation writes nothing. The stream stays open.
    /// </summary>
    public static void Write(Stream stream, Action<Stream> write, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(stream);
        if (!stream.CanWrite)
        {
            throw new ArgumentException("The stream cannot be written. It is closed, or open for reading only.");
        }

        using var bytes = new MemoryStream();
        write(new CancellableStream(bytes, cancellation));
        bytes.WriteTo(stream);
        stream.Flush();
    }
}
