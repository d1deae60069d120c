namespace BayesTucker.IO.Binary;

/// <summary>The bytes of a file that is being read, whatever its format.</summary>
internal static class InputStream
{
    /// <summary>Opens a file's bytes for the length of one call, and puts the path before any complaint about them.</summary>
    public static T Use<T>(string path, Func<Stream, T> use, CancellationToken cancellation)
    {
        using var file = Open(path);
        if (!file.CanSeek)
        {
            throw new IOException($"Cannot read {path}: it is a pipe or a device. Save the data to a file first.");
        }

        return Naming(file, path, use, cancellation);
    }

    /// <summary>The same for the rest of a caller's stream, which is copied unless it can stand for a file.</summary>
    public static T UseRest<T>(Stream stream, Func<Stream, T> use, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(stream);
        if (!stream.CanRead)
        {
            throw new ArgumentException("The stream cannot be read. It is closed, or open for writing only.");
        }

        using var copy = stream is { CanSeek: true, Position: 0 } ? null : new MemoryStream();
        if (copy is not null)
        {
            new CancellableStream(stream, cancellation).CopyTo(copy);
            if (copy.Length == 0)
            {
                throw new TensorFormatException("The stream is at its end. If it has just been written, set its Position back.");
            }

            copy.Position = 0;
        }

        return Naming(copy ?? stream, "The stream", use, cancellation);
    }

    private static T Naming<T>(Stream file, string name, Func<Stream, T> use, CancellationToken cancellation)
    {
        try
        {
            return use(new CancellableStream(file, cancellation));
        }
        catch (Exception error) when (error is TensorFormatException or EndOfStreamException or InvalidDataException)
        {
            string problem = error switch
            {
                EndOfStreamException => "The file is truncated: it ends before its data does. Copy or export it again.",
                InvalidDataException => "The compressed data is damaged or truncated. Copy or export the file again.",
                _ => error.Message,
            };
            throw new TensorFormatException($"{name}: {problem}", error)
            {
                IsTooLarge = error is TensorFormatException { IsTooLarge: true },
            };
        }
    }

    private static FileStream Open(string path)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        if (!File.Exists(path))
        {
            throw new FileNotFoundException(
                Directory.Exists(path) ? $"{path} is a folder. Name a file in it." : $"There is no file {path}.", path);
        }

        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new IOException($"Cannot read {path}: permission is denied.", error);
        }
    }
}
